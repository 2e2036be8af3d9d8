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
        double landed = Enumerable.Range(0, stock.Ages.Count).Select(age => stock.Catch[age, last] * stock.WeightInCatch[age, last])
            .Where(double.IsFinite).Sum();
        yield return $"in {stock.LastCatchYear}: catch in weight {Words.Round(landed)}, "
            + $"natural mortality {string.Join(", ", stock.NaturalMortality.InYear(last).Select(Words.Round))}";

        foreach ((int k, AbundanceIndex index) in stock.Indices.Index())
        {
            double? power = stock.Indices[scenario.Fitted!.Model.LeaderOf(new(ParameterKind.Power, k)).Position].Power;
            int[] years = [.. index.ObservedYears().Select(year => stock.Years.First + year)];
            yield return $"index {scenario.IndexNames[k]}: {index.Measures.Word()} at ages {index.Ages}, "
                + $"{Words.Count(years.Length, "value")} in {Interval.Around(years) ?? stock.Years}, "
                + $"power {(power is null ? "estimated" : $"{power}")}, SD group {scenario.SdGroupNames[index.SdGroup]}"
                + (index.Cv is null ? "" : ", yearly CVs") + (index.Weight is null ? "" : ", own weights")
                + (index.CatchShare is null ? "" : ", catch share") + (index.Timing > 0 ? $", timing {Words.Round(index.Timing)}" : "")
                + (index.IsCorrelated ? ", correlated with the age before" : "") + (index.HasVarianceLink ? ", variance link" : "");
        }

        if (Diagnostics(scenario).Any()) yield return $"diagnostics: {string.Join("; ", Diagnostics(scenario))}";
        foreach (string line in AdviceText.Describe(scenario)) yield return line;
        FittableModel model = scenario.Fitted!.Model;
        yield return model is SamSettings sam ? Describe(sam, stock)
            : $"vpa: lambda {(((VpaSettings)model).Lambda is { } lambda ? $"{lambda}" : "auto")}, catch_equation {model.Equation.Word()}";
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
        if (stock.MeanFAges is { } ages) yield return $"mean F of ages {ages}";
        if (stock.CatchWeight is not null) yield return "the catch has its own weights";
        if (stock.FBeforeSpawning is not null) yield return "some F acts before spawning";
        if (stock.MBeforeSpawning is not null) yield return "some M acts before spawning";
    }

    private static string Describe(SamSettings sam, Stock stock) =>
        $"sam: recruitment {sam.Recruitment?.Key ?? "random-walk"}{(sam.RecruitmentAutocorrelation ? " with autocorrelation" : "")}, "
        + $"f_correlation {SamStructure.Of(stock, sam).FCorrelation.Word()}"
        + (sam.FStates is { } states ? $", f_states [{string.Join(", ", states)}]" : "")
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

        if (wanted.LeaveOneOut) yield return Words.Count(scenario.Fitted!.SurveyNames().Length, "leave-one-out fit");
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
