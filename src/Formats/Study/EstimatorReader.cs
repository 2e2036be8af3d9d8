using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a <c>natural_mortality</c> that names an estimator, and works out its M.</summary>
/// <remarks>Inputs that the estimator does not need may stand beside it, so that a grid can change the estimator alone.</remarks>
internal sealed class EstimatorReader(TomlValue table, InputFiles files, List<string> notices)
{
    private const string Median = "median", Given = "given";

    private static readonly Dictionary<string, Estimator> ForAllAges = Enum.GetValues<Estimator>().ToDictionary(Spelling.Word);
    private static readonly Dictionary<string, AgeForm> ByAge = Enum.GetValues<AgeForm>().ToDictionary(form => $"{form.Word()}-by-age");
    private static readonly string[] Estimators = [.. ForAllAges.Keys, Median, .. ByAge.Keys];

    public double[] Read(Interval ages)
    {
        TomlValue estimator = table.Required(MortalityKeys.Estimator, $"\"{Median}\"");
        string name = estimator.OneOf(Estimators);
        Trait[] uses = name == Median ? [.. ForAllAges.Values.SelectMany(each => each.Needs())]
            : ByAge.ContainsKey(name) ? MortalityEstimators.GrowthTraits
            : ForAllAges[name].Needs();
        LengthUnit? unit = ReadUnit();
        (VonBertalanffy? fitted, string source) = ReadSample(unit, isNeeded: uses.Contains(Trait.K));
        LifeHistory stock = LifeHistoryReader.Read(trait => table[trait.Key()], unit ?? LengthUnit.Cm, fitted);
        var mortality = new MortalityTable(stock, ReadOthers());

        double[] m = Estimate(estimator, mortality, uses, ages);
        string result = ByAge.ContainsKey(name) ? $"{string.Join(", ", m.Select(Words.Round))} at ages {ages}" : Words.Round(m[0]);
        if (!m.All(CellRule.NaturalMortality.Allows))
        {
            throw estimator.Error(
                $"the estimator {name} gives a natural mortality of {result}, but it must be {CellRule.NaturalMortality.Range}.",
                "Check its inputs and their units.");
        }

        string inputs = LifeHistoryReader.Describe(stock, uses);
        notices.Add(
            $"Natural mortality is {result}, by {(name == Median ? DescribeMedian(mortality) : name)}"
            + $"{(inputs.Length > 0 ? $", from {inputs}" : "")}.{source}");
        string[] leftOut = [.. mortality.LeftOut.Select(each => $"{each.Word()}, which needs {Lacks(stock, each.Needs())}")];
        if (name == Median && leftOut.Length > 0) notices.Add($"The median leaves out {string.Join("; ", leftOut)}.");
        if (uses.Contains(Trait.Linf)) notices.AddRange([.. LifeHistoryReader.Warnings(stock).Except(notices)]);
        return m;
    }

    private double[] Estimate(TomlValue estimator, MortalityTable mortality, Trait[] uses, Interval ages)
    {
        string cure = $"Add the inputs to [{table.Key}]. A sample gives linf, k and t0.";
        if (estimator.Text == Median)
        {
            return mortality.Estimators.Length + mortality.Others.Length > 0
                ? [.. Enumerable.Repeat(mortality.Median.Value, ages.Count)]
                : throw estimator.Error("no estimator has its inputs, so there is no median.", cure);
        }

        if (Lacks(mortality.Stock, uses) is [_, ..] lacks) throw estimator.Error($"the estimator {estimator.Text} needs {lacks}.", cure);
        if (ForAllAges.TryGetValue(estimator.Text, out Estimator one)) return [.. Enumerable.Repeat(mortality[one].Value, ages.Count)];
        LifeHistoryReader.CheckAges(mortality.Stock.Growth, ages, estimator);
        return [.. ages.Values().Select(age => mortality[ByAge[estimator.Text], age].Value)];
    }

    private LengthUnit? ReadUnit() => table[MortalityKeys.Unit] is null && (table["linf"] ?? table["length"]) is { } length
        ? throw length.Error($"the unit of {length.Key} is not stated.", "Add unit = \"cm\" or unit = \"mm\" beside it.")
        : table[MortalityKeys.Unit]?.Choice<LengthUnit>();

    private static string Lacks(LifeHistory stock, Trait[] needs) => Words.List([.. stock.Lacks(needs).Select(Spelling.Key)]);

    private static string DescribeMedian(MortalityTable mortality) => "the median of " + Words.List(
        [.. mortality.Estimators.Select(Spelling.Word), .. mortality.Others.Select(other => Words.Shorten(other.Name))], most: 20);

    /// <summary>Tables merge, so a scenario drops an inherited value by setting it to false.</summary>
    private OutsideValue[] ReadOthers() =>
    [
        .. table.Section(MortalityKeys.Other).Table.Where(other => other.Value.Content is not false)
            .Select(other => LifeHistoryReader.ReadOutside(other.Key, other.Value)),
    ];

    /// <summary>The curve that the sample gives, with L∞ in centimetres, and a sentence that says so; null if none is wanted.</summary>
    private (VonBertalanffy? Curve, string Source) ReadSample(LengthUnit? unit, bool isNeeded)
    {
        string? growth = table.WordOf(MortalityKeys.Growth);
        TomlValue? path = growth is null or Given ? table[MortalityKeys.Sample] : table.Required(MortalityKeys.Sample, "\"fish.csv\"");
        if (path is null) return (null, "");
        files.Mention(path);
        if (growth == Given || !isNeeded) return (null, "");
        if (growth is null && MortalityEstimators.GrowthTraits.Any(trait => table[trait.Key()] is not null))
        {
            throw path.Error(
                $"[{table.Key}] has both a sample and growth parameters.",
                "Say which to use, with growth = \"given\", \"pooled\" or \"random-effects\".");
        }

        GrowthKind kind = table[MortalityKeys.Growth]?.Choice<GrowthKind>() ?? GrowthKind.Pooled;
        SampleFile sample = files.Sample(path, unit);
        if (sample.Growth[kind].Fit is not { Estimate.IsPoorlyDetermined: false } fit)
        {
            throw path.Error(
                $"{sample.Name} cannot give M. {sample.WarningsOn(kind).First()}",
                "Look at the sample with chub growth, or give linf, k and t0 instead.");
        }

        notices.AddRange([.. sample.WarningsOnFish, .. sample.WarningsOn(kind)]);
        return (
            fit.Curve with { Linf = sample.Growth.Unit.ToCentimetres(fit.Curve.Linf) },
            $" Growth is the {kind.Word()} curve of the {sample.Growth.All.Count:N0} fish in {sample.Name}.");
    }
}
