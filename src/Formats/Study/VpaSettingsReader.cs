using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads the <c>[model]</c> of a VPA, and checks that its data can be calculated back.</summary>
internal static class VpaSettingsReader
{
    private static readonly StudyKey[] Droppable =
        [DataKeys.Tags, DataKeys.CatchErrors, DataKeys.NumbersAtAge, DataKeys.FAtAge, IndexKeys.Errors, IndexKeys.Fleet];

    public static VpaSettings Read(TomlValue model, Stock stock, CatchTable catches, IReadOnlyList<string> indexNames, List<string> notices)
    {
        TomlValue kind = model[ModelKeys.Kind]!;
        CheckCatches(stock, catches, notices);
        if (stock.ClosedYears is [.., var closed] && closed > stock.LastCatchYear)
        {
            throw kind.Error(
                $"a VPA is calculated back from its last year, and so cannot end with the closed year {closed}.",
                $"End data.years in {stock.LastCatchYear}, or use kind = \"sam\".");
        }

        foreach (
            (_, string name) in stock.Indices.Zip(indexNames)
                .Where(index => index.First.Power is null && index.First.ObservedYears().Length < 3))
        {
            throw kind.Error($"a VPA cannot estimate the power of index {name} from fewer than 3 values.", "Set that index's power = 1.");
        }

        for (int year = stock.LastCatchYear + 1; year <= stock.Years.Last; year++)
        {
            notices.Add(
                $"The VPA carries F forward to {year}, whose recruits are " + (VpaSettings.MeasuresRecruits(stock, year - stock.Years.First)
                ? "estimated from that year's indices."
                : $"assumed to be the geometric mean of the {Cohorts.RecruitYears} years before."));
        }

        double? lambda = model[ModelKeys.Lambda] switch
        {
            null or { Content: "auto" } => stock.Indices.Length > 0 ? null : 0,
            var given => given.NumberFor(ModelKeys.Lambda),
        };
        if (lambda is null && Retrospective.MostPeels(stock) == 0)
        {
            throw (model[ModelKeys.Lambda] ?? kind).Error(
                "there are too few years of catch to choose λ by a retrospective.", "Set model.lambda to a number.");
        }

        if (lambda is null && stock.ClosedYears.Any(year => year >= stock.LastCatchYear - LambdaSearch.UsualPeels))
        {
            throw (model[ModelKeys.Lambda] ?? kind).Error(
                $"λ is chosen by the peels' F in the {LambdaSearch.UsualPeels} years before the last, but one of those is closed.",
                "Set model.lambda to a number.");
        }

        VpaSettings vpa = VpaRuleReader.Read(
            model, stock, new(lambda, model[ModelKeys.CatchEquation]?.Choice<CatchEquation>() ?? CatchEquation.Pope, Fixed: []));
        if (vpa.WhyNoErrors is { } why)
        {
            notices.Add(
                $"There are no standard errors, because {why}. "
                + (vpa.IsTuned ? "diagnostics.bootstrap gives intervals, and starting states for a projection."
                    : "Projections start from its numbers as if exact. A retrospective shows how far they have moved."));
        }

        return vpa;
    }

    /// <summary>At the line of the key, or else of the nearest table that the study has.</summary>
    public static void RefuseConflicts(TomlValue settings, Scenario scenario)
    {
        if (VpaCheck.Conflicts(scenario).FirstOrDefault() is not { } conflict) return;
        TomlValue place = settings.At(conflict.Path) ?? settings[conflict.Path.Split('.')[0]] ?? settings.Section("model")[ModelKeys.Kind]!;
        throw place.Error(conflict.Problem, conflict.Cure);
    }

    /// <summary>Without an index nothing can be tuned or resampled, and the VPA is a plain calculation from fixed terminal F.</summary>
    public static void CheckTuning(TomlValue settings, Scenario scenario)
    {
        if (scenario.Stock.Indices.Length > 0 || scenario.Model is VpaSettings { IsTuned: false }) return;
        if (scenario.Fitted!.Model.EstimatedParameters(scenario.Stock) is [_, ..] free)
        {
            throw settings.Section("model")[ModelKeys.Kind]!.Error(
                "a VPA needs an index to estimate its terminal F.",
                "Add an [index.NAME], set model.terminal_rule = \"mean-f\" for a VPA without tuning, or give "
                    + $"{Words.List([.. free.Select(scenario.Fitted!.NameOf)])} in model.fixed.");
        }

        if (settings.Section("diagnostics").IfEnabled("bootstrap") is { Content: not 0L } bootstrap)
        {
            throw bootstrap.Error("the bootstrap resamples the indices, and there is none.", "Add an [index.NAME], or remove the line.");
        }
    }

    /// <summary>These describe the data, so a VPA that passed over them would be wrong.</summary>
    public static void RefuseOptionsOfSam(TomlValue settings)
    {
        IEnumerable<TomlValue?> options = StudyKeys.NotOf(Models.Vpa, "data").Select(key => settings.Section("data")[key]).Concat(
            settings.Section("index").Table.Values.Where(index => index.FlagOf(IndexKeys.Use))
                .SelectMany(index => StudyKeys.NotOf(Models.Vpa, "index.NAME").Select(key => index[key])));
        IEnumerable<TomlValue?> ofFishery = settings.Section("index").Table.Values.Where(index => index.FlagOf(IndexKeys.Use))
            .Select(index => index[IndexKeys.Measures]).Where(measures => measures?.Choice<IndexMeasure>() >= IndexMeasure.Catch);
        foreach (TomlValue given in ofFishery.OfType<TomlValue>())
        {
            throw given.Error(
                $"a VPA takes the catch as exact, so it has no index that measures \"{given.Text}\".",
                "Set its use = false, or use kind = \"sam\".");
        }

        if (settings.IfEnabled(FleetKeys.Section) is { } fleets)
        {
            throw fleets.Error("a VPA has one fleet.", "Give it the total in data.catch and set fleet = false, or use kind = \"sam\".");
        }

        // A scenario drops some of these with false.
        foreach (TomlValue given in options.OfType<TomlValue>().Where(
            given => given.Content is not false || !Droppable.Any(key => given.Key.EndsWith($".{key.Name}", StringComparison.Ordinal))))
        {
            throw given.Error($"a VPA does not support {given.Key}.", "Remove it, or use kind = \"sam\".");
        }
    }

    private static void CheckCatches(Stock stock, CatchTable table, List<string> notices)
    {
        const string orSam = "or use kind = \"sam\", which can do without it.";
        var zeros = new List<(int, int)>();
        foreach (int year in (stock.Years with { Last = stock.LastCatchYear }).Values().Except(stock.ClosedYears))
        {
            bool isFished = stock.Catch.InYear(year - stock.Years.First).Any(double.IsFinite);
            int plus = table.PlusGroupRow(year);
            foreach (int age in Enumerable.Range(0, plus + 1).Where(age => !(table.At(age, year) > 0)))
            {
                string cell = $"age {stock.Ages.First + age} in {year}";
                string? problem = double.IsNaN(table.At(age, year)) ? "is missing, but a VPA takes every catch as known"
                    : year == stock.LastCatchYear ? "is 0, which in a VPA's last year would leave its cohort without fish"
                    : isFished ? null
                    : "is 0, like all of that year's, but a VPA needs some catch in every year";
                if (problem is not null)
                {
                    string cure = !isFished ? "If the fishery was closed, say so in data.closed_years. Otherwise give the catch,"
                        : age == plus ? "Give the catch, fold the oldest ages into one with data.max_age,"
                        : "Give the catch,";
                    throw new InputException(table.Table.PlaceOf(age, year), $"the catch at {cell} {problem}.", $"{cure} {orSam}");
                }

                zeros.Add((stock.Ages.First + age, year));
            }
        }

        if (zeros.Count > 0) notices.Add($"The VPA takes a catch of 0 as no fishing: {CellText.Cells(zeros)}.");
    }
}
