using System.CommandLine;
using System.CommandLine.Parsing;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Client.Commands;

internal static class MortalityCommand
{
    private static readonly Argument<string?> Fitted = new("GROWTH")
    {
        Description = "The folder or growth.json that chub growth wrote. It gives L∞, K and t0, and intervals.",
        Arity = ArgumentArity.ZeroOrOne,
        Validators = { CheckIsNoOption },
    };

    private static readonly Dictionary<Trait, Option<string?>> Traits = new (Trait Trait, string Value, string Meaning)[]
    {
        (Trait.Linf, "CM", "L∞, the asymptotic length."),
        (Trait.K, "K", "The growth coefficient, per year."),
        (Trait.T0, "YEARS", "The age at which the growth curve has length 0."),
        (Trait.Temperature, "CELSIUS", "The mean temperature of the water."),
        (Trait.MaxAge, "YEARS", "The greatest age that has been seen."),
        (Trait.Length, "CM", "The length of a typical fish, at which Gislason's estimators give one M for all ages."),
    }.ToDictionary(each => each.Trait, each => GivenOptions.Create(each.Trait.Word(), each.Value, each.Meaning));

    private static readonly Option<string?> Unit =
        GivenOptions.Create("unit", "cm|mm", "The unit of --linf and --length. Unless given, cm.");

    private static readonly Option<string?> Ages = GivenOptions.Create("ages", "0-6", "The ages at which to give M.");

    private static readonly Option<string?> Growth =
        GivenOptions.Create("growth", "pooled|random-effects", "Which curve of GROWTH to use. Unless given, the pooled one.");

    private static readonly Option<string[]> Other =
        new("--other") { HelpName = "NAME=M", Description = "An M from elsewhere, to count in the median. It may be repeated." };

    public static Command Create()
    {
        var command = new Command("mortality", "Estimate natural mortality from growth and longevity, for all ages and at age.") { Fitted };
        foreach (Option option in (Option[])[.. Traits.Values, Unit, Other, Ages, Growth, Options.Json]) command.Add(option);
        command.SetAction(parsed =>
        {
            MortalityReport report = Read(parsed);
            if (parsed.GetValue(Options.Json)) report.WriteJson(Console.OpenStandardOutput());
            else BiologyText.Write(report);
            BiologyText.Warn(report.Warnings);
        });
        return command;
    }

    /// <summary>A misspelt option would otherwise be taken for the path.</summary>
    private static void CheckIsNoOption(SymbolResult given)
    {
        if (given.Tokens is [{ Value: ['-', '-', ..] option }]) given.AddError($"There is no option {Words.Shorten(option)}.");
    }

    private static MortalityReport Read(ParseResult parsed)
    {
        StoredCurve? fitted = ReadFitted(parsed);
        LifeHistory stock = LifeHistoryReader.Read(
            trait => parsed.Number(Traits[trait]), parsed.Text(Unit)?.Choice<LengthUnit>() ?? LengthUnit.Cm, fitted?.Curve);
        var table = new MortalityTable(stock, ReadOthers(parsed.GetValue(Other) ?? []), fitted?.Covariance);
        if (table.Estimators.Length + table.Others.Length == 0)
        {
            throw new InputException(
                GivenOptions.Place, "no estimator has its inputs.", "Give at least --k or --max-age, or the output of chub growth.");
        }

        TomlValue? ages = parsed.Text(Ages);
        Interval? range = ages?.Interval;
        if (range?.Last > SampleReader.OldestAge) throw ages!.MustBe($"at most {SampleReader.OldestAge}", "Give ages, not years.");
        string[] agesNeed = [.. Lacks(MortalityEstimators.GrowthTraits), .. ages is null ? [Ages.Name] : Array.Empty<string>()];
        if (agesNeed.Length == 0) LifeHistoryReader.CheckAges(stock.Growth, range!.Value, ages!);
        (string Name, string[] Needs)[] wants = [.. table.LeftOut.Select(each => (each.Word(), Lacks(each.Needs()))), ("by-age", agesNeed)];
        return new MortalityReport(
            table,
            agesNeed.Length == 0 ? [.. range!.Value.Values()] : [],
            [.. wants.Where(each => each.Needs.Length > 0)],
            [.. (fitted?.Warnings ?? []).Union(LifeHistoryReader.Warnings(stock))]);

        string[] Lacks(Trait[] needs) => [.. stock.Lacks(needs).Select(trait => Traits[trait].Name)];
    }

    private static StoredCurve? ReadFitted(ParseResult parsed)
    {
        if (parsed.GetValue(Fitted) is not { } path)
        {
            return parsed.Text(Growth) is { } idle
                ? throw idle.Error($"{idle.Key} has no effect without the output of chub growth.", "Remove it, or name that output.")
                : null;
        }

        foreach (TomlValue twice in MortalityEstimators.GrowthTraits.Select(trait => parsed.Text(Traits[trait])).OfType<TomlValue>())
        {
            throw twice.Error($"both {twice.Key} and {Words.Shorten(path)} give the growth curve.", "Leave out one of them.");
        }

        return GrowthJson.Read(path, parsed.Text(Growth)?.Choice<GrowthKind>() ?? GrowthKind.Pooled, GivenOptions.Place);
    }

    private static OutsideValue[] ReadOthers(string[] texts)
    {
        var others = new List<OutsideValue>();
        foreach (string text in texts)
        {
            var given = new TomlValue(Other.Name, GivenOptions.Place, text);
            int sign = text.LastIndexOf('=');
            string name = sign > 0 ? text[..sign].Trim() : throw given.MustBe("a name and a value", "Write it as FishLife=0.48.");
            if (others.Any(other => other.Name == name)) throw given.MustBe("a name that is not yet used", "Name each value once.");
            others.Add(LifeHistoryReader.ReadOutside(name, GivenOptions.Number($"{Other.Name} {Words.Shorten(name)}", text[(sign + 1)..])));
        }

        return [.. others];
    }
}
