using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>A scenario in a few lines, with every default spelt out.</summary>
internal static class ScenarioText
{
    public static IEnumerable<string> Describe(Scenario scenario)
    {
        Stock stock = scenario.Stock;
        string units = scenario.Units is { } u
            ? $"numbers in {u.Numbers}s, weight in {u.Weight}, biomass in {u.Biomass}"
            : "units not stated";
        yield return $"ages {stock.Ages}{(stock.HasPlusGroup ? "+" : "")}, years {stock.Years}, catch to {stock.LastCatchYear}; {units}";
        if (Biology(stock).Any()) yield return string.Join("; ", Biology(stock));

        int last = stock.LastCatchYear - stock.Years.First;
        double landed = stock.ReportedWeight(last).Where(double.IsFinite).Sum();
        yield return $"in {stock.LastCatchYear}: catch in weight {Words.Round(landed)}, "
            + $"natural mortality {string.Join(", ", stock.NaturalMortality.InYear(last).Select(Words.Round))}";

        foreach ((int f, string name) in scenario.FleetNames.Index())
        {
            Fleet fleet = stock.Fleets[f];
            yield return $"fleet {name}: catch in "
                + $"{CellText.Years(stock.Years.Values().Where((_, year) => fleet.Positive.InYear(year).Any(double.IsFinite)))}"
                + (fleet.IsSum ? $", the sum of {Words.List([.. fleet.SumOf.Select(member => scenario.FleetNames[member])], most: 20)}"
                    : "")
                + (fleet.Weight is null ? "" : ", own weights") + Describe(fleet.Known?[^1]);
        }

        if (stock.Tags is { } tags)
        {
            yield return $"tags: {Words.Count(tags.Rows.Length, "row")} of {Words.Count(tags.Kinds, "type")}, "
                + $"{tags.Rows.Sum(row => row.Found):N0} found, "
                + $"released in {CellText.Years(tags.Rows.Select(row => row.ReleaseYear))}";
        }

        foreach ((int k, AbundanceIndex index) in stock.Indices.Index())
        {
            double? power = stock.Indices[scenario.Fitted!.Model.LeaderOf(new(ParameterKind.Power, k)).Position].Power;
            int[] years = [.. index.ObservedYears().Select(year => stock.Years.First + year)];
            yield return $"index {scenario.IndexNames[k]}: {index.Measures.Word()} at ages {index.Ages}, "
                + $"{Words.Count(years.Length, "value")} in {Interval.Around(years) ?? stock.Years}, "
                + $"power {(power is null ? "estimated" : $"{power}")}, SD group {scenario.SdGroupNames[index.SdGroup]}"
                + (index.Cv is null ? "" : ", yearly CVs") + (index.Weight is null ? "" : ", own weights")
                + (index.CatchShare is null ? "" : ", catch share") + (index.Timing > 0 ? $", timing {Words.Round(index.Timing)}" : "")
                + (index.IsCorrelated ? ", correlated with the age before" : "") + (index.HasVarianceLink ? ", variance link" : "")
                + (index.Fleet is { } own ? $", selectivity of fleet {scenario.FleetNames[own]}" : "") + Describe(index.Known) + Describe(
                    index.Form);
        }

        if (Diagnostics(scenario).Any()) yield return $"diagnostics: {string.Join("; ", Diagnostics(scenario))}";
        foreach (string line in AdviceText.Describe(scenario).Concat(ForecastText.Describe(scenario.Forecast))) yield return line;
        if (scenario.Model is not FittableModel model)
        {
            yield return $"finished vpa: numbers and F as given, catch_equation {scenario.Model.Equation.Word()}";
            yield break;
        }

        yield return model is SamSettings sam ? Describe(sam, stock) : VpaText.Describe((VpaSettings)model, stock);
        Parameter[] estimated =
            scenario.Fitted!.FreeParameters(), held = [.. model.Parameters(stock).Where(p => model.FixedValue(p) is not null)];
        yield return $"{Words.Count(estimated.Length, "estimated parameter")}: "
            + $"{string.Join(", ", estimated.Select(scenario.Fitted!.NameOf))}";
        if (held.Length > 0)
        {
            yield return $"fixed: {string.Join(", ", held.Select(p => $"{scenario.Fitted!.NameOf(p)} = {model.FixedValue(p)}"))}";
        }

        if (model is SamSettings { Ties: [_, ..] ties })
        {
            yield return "tied: "
                + string.Join(", ", ties.Select(tie => $"{scenario.Fitted!.NameOf(tie.Follower)} = {scenario.Fitted!.NameOf(tie.Leader)}"));
        }
    }

    private static IEnumerable<string> Biology(Stock stock)
    {
        foreach (YoungerPlusGroup group in stock.YoungerPlusGroups) yield return $"plus group {group.Age}+ in {group.Years}";
        if (stock.MeanFAges is { } ages) yield return $"mean F of ages {ages}";
        if (stock.CatchWeight is not null) yield return "the catch has its own weights";
        if (stock.Fleets is [{ Known: { } known }]) yield return $"the catch{Describe(known[^1])}";
        if (stock.HasLandings) yield return "landings are known";
        if (stock.FBeforeSpawning is not null || stock.Fleets.Any(fleet => fleet.FBeforeSpawning is not null))
        {
            yield return "some F acts before spawning";
        }
        if (stock.MBeforeSpawning is not null) yield return "some M acts before spawning";
    }

    private static string Describe(KnownErrors? known) =>
        (known?.Weights is null ? "" : known.AreVariances ? ", with known variances" : ", with relative weights")
        + (known?.Correlations is null ? "" : ", with known correlations");

    private static string Describe(ErrorForm form) => (form.IsUnstructured ? ", unstructured correlation" : "")
        + (form.IsLogisticNormal ? ", logistic normal" : "") + (form.HeavyShare > 0 ? $", heavy tails {form.HeavyShare}" : "");

    private static string Describe(SamSettings sam, Stock stock) =>
        $"sam: recruitment {sam.Recruitment?.Key ?? sam.Level.Word()}{(sam.RecruitmentAutocorrelation ? " with autocorrelation" : "")}, "
        + $"f_correlation {string.Join(" / ", SamStructure.Of(stock, sam).Fleets.Select(fleet => fleet.Correlation.Word()))}"
        + (sam is { FStates: { } states, OtherFleets: [] } ? $", f_states [{string.Join(", ", states)}]" : "")
        + (sam.Biology is [] ? "" : $", modelled {Words.List([.. sam.Biology.Select(model => model.Table.Key())])}")
        + (sam.FBreakYears.Length > 0 ? $", F breaks in {string.Join(", ", sam.FBreakYears)}" : "");

    private static IEnumerable<string> Diagnostics(Scenario scenario)
    {
        DiagnosticSettings wanted = scenario.Diagnostics;
        if (wanted.Jitter > 0)
        {
            yield return $"{Words.Count(wanted.Jitter, "jitter start")} with SD {wanted.JitterSd} and seed {scenario.Seed}";
        }

        if (wanted.Retrospective > 0)
        {
            yield return $"{Words.Count(wanted.Retrospective, "peel")} with powers {(wanted.RefitPowers ? "refitted" : "held")}"
                + (wanted.RhoConvention == RhoConvention.Ices ? ", by the ICES convention" : "");
        }

        if (wanted.LeaveOneOut) yield return Words.Count(scenario.Fitted!.SourceNames().Length, "leave-one-out fit");
        if (wanted.Residuals) yield return "residuals and process errors";
        if (wanted.Bootstrap > 0) yield return Words.Count(wanted.Bootstrap, "bootstrap refit");
        if (wanted.OneStepAhead) yield return "one-step-ahead residuals";
        foreach (ProfileSettings profile in wanted.Profiles)
        {
            yield return $"a profile of {scenario.Fitted!.NameOfProfile(profile.Parameter)} at {profile.Points} values";
        }

        if (wanted.Stepwise is { } stepwise)
        {
            yield return $"stepwise selection of {Words.List([.. stepwise.Kinds.Select(kind => kind.Key())])}";
        }
    }
}
