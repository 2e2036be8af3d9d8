using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>Says what is doubtful in the reference points, and what a projection could not do or takes on trust.</summary>
internal static class AdviceWarnings
{
    /// <summary>A catch that more than this share of the replicates cannot take draws a warning.</summary>
    private const double OftenNotTaken = 0.05;

    /// <summary>A projection has left the range of so many last years once its median is outside it by this factor.</summary>
    private const int RecentYears = 10;
    private const double Margin = 1.1;

    /// <summary>Fewer starting stocks than this have no one among them at the 5% that a risk is judged by.</summary>
    private const int FewRefits = 20;

    private const string UseSprInstead = "Base the advice on a reference point that the data support, such as F%SPR.";

    public static IEnumerable<Warning> Of(ScenarioResult result) => result is not { Advice: { } advice, Scenario.Advice: { } settings }
        ? []
        :
        [
            .. OfBacktest(result.Backtest, settings.Projection, result.Scenario),
            .. OfBiology(advice.Assumptions, "The projection"),
            .. OfBiology(advice.Full?.Assumptions, "The table with full uncertainty"),
            .. OfPoints(advice, settings),
            .. AbcWarnings.Of(advice, settings),
            .. OfPolicies(advice, settings.Projection),
            .. OfStarts(result, settings.Projection),
            .. OfRange(result, SeriesKind.Recruitment, Projected.Recruitment, "recruitment"),
            .. OfRange(result, SeriesKind.Ssb, Projected.Ssb, "SSB"),
            .. advice.Peels.Where(peel => peel.Failure is not null).Select(peel => Attempt.Warn(
                "peel",
                $"There is no advice from the data up to {peel.LastCatchYear}. {peel.Failure}",
                peel.Diagnosis,
                "Simplify the model, or ask for fewer peels.")),
        ];

    public static IEnumerable<Warning> OfForecast(ScenarioResult result) =>
        from option in result.Forecast?.Zip(
            result.Scenario.Forecast!.OptionNames, (ForecastOutcome outcome, string name) => (name, outcome.Failure)) ?? []
        where option.Failure is not null
        select new Warning("forecast", Parameter: null, $"Option {option.name} has no forecast. {option.Failure}", "Change its targets.");

    private static IEnumerable<Warning> OfBacktest(Backtest? backtest, ProjectionSettings? settings, Scenario scenario)
    {
        if (backtest?.Overall() is { Coverage: < Backtest.LeastCoverage } skill)
        {
            yield return new(
                "backtest",
                Parameter: null,
                $"The risk table is too sure of itself: in the backtest its 90% bands held the later estimate of SSB in only "
                    + $"{skill.Coverage * skill.Forecasts:F0} of {skill.Forecasts} forecasts.",
                settings!.Future.IsFull || !VpaCheck.CanBeFull(settings.Future, scenario)
                    ? "Read its risks as too low. The backtest says which part of the forecast missed."
                    : "Set projection.uncertainty = \"full\".");
        }

        foreach (BacktestPeel peel in backtest?.Peels.Where(peel => peel.Failure is not null) ?? [])
        {
            string problem = $"The backtest has no forecast from the data up to {peel.LastCatchYear}. {peel.Failure}";
            yield return Attempt.Warn("peel", problem, peel.Diagnosis, "Simplify the model, or ask for fewer peels.");
        }
    }

    /// <summary>A process leaves its last values, which moves the middle of a risk table as well as its spread.</summary>
    private static IEnumerable<Warning> OfBiology(Assumptions? assumed, string subject)
    {
        if (assumed is not { Spr0Change: var change } || !(Math.Abs(change) > Margin - 1)) yield break;
        yield return new(
            "biology",
            Parameter: null,
            $"{subject} expects weight and maturity to move to what abundance gave in the past: at today's abundance, that would in time "
                + $"{(change > 0 ? "raise" : "lower")} unfished SSB per recruit by {Math.Abs(change):0%}.",
            "If recent conditions will last, give the process recent years in projection.biology_years.");
    }

    private static IEnumerable<Warning> OfPoints(AdviceResult advice, AdviceSettings settings)
    {
        ReferenceOutcome reference = advice.Reference;
        foreach (string note in ReferenceNotes.Of(reference.Points, reference, settings.Reference))
        {
            yield return note == ReferenceNotes.NearCrash(reference.Points)
                ? NearCrash(note)
                : new("reference-point", null, note, UseSprInstead);
        }

        foreach ((string window, string? brink) in settings.WindowNames.Zip(reference.Windows.Select(ReferenceNotes.NearCrash)))
        {
            if (brink is not null) yield return NearCrash($"In window {window}, {brink}");
        }

        if (settings.StochasticMsyReplicates > 0 && advice.StochasticMsy is null)
        {
            yield return new(
                "reference-point",
                null,
                "There is no stochastic MSY: the mean catch has no peak near a deterministic Fmsy.",
                "Use another reference point.");
        }

        static Warning NearCrash(string problem) => new(
            "reference-point",
            null,
            problem,
            "Set reference_points.stochastic_msy = true and fish at stochastic_fmsy, or at f_spr.PERCENT or f01.");
    }

    private static IEnumerable<Warning> OfPolicies(AdviceResult advice, ProjectionSettings? settings)
    {
        foreach ((string name, PolicyResult policy) in (settings?.PolicyNames ?? []).Zip(advice.Projection?.Policies ?? []))
        {
            if (policy.Failure is not null)
            {
                yield return new("policy", null, $"Policy {name} was not projected. {policy.Failure}", "Change the policy.");
            }

            if (policy.NotTaken.Any(share => share > OftenNotTaken))
            {
                string problem =
                    $"The catch of policy {name} could not be taken in up to {100 * policy.NotTaken.Max():F0}% of the replicates.";
                yield return new("not-taken", null, problem, "Read its probabilities as those of a stock that is fished out.");
            }
        }

        if (advice.LargestCatch?.Failure is { } why)
        {
            yield return new(
                "largest-catch", null, $"There is no largest catch. {why}", "Change the level, risk or years in projection.largest_catch.");
        }
    }

    private static IEnumerable<Warning> OfStarts(ScenarioResult result, ProjectionSettings? settings)
    {
        string[] held =
        [
            .. result.Fit!.Parameters.Where(p => p.Status == ParameterStatus.PoorlyDetermined)
                .Where(p => settings is not { Future.IsFull: true }
                    || p.Parameter.Kind is not (ParameterKind.Alpha or ParameterKind.Beta or ParameterKind.Break or ParameterKind.OfCurve))
            .Select(p => result.Scenario.Fitted!.NameOf(p.Parameter)),
        ];
        if (settings?.Future.Start == ProjectionStart.JointDraws && held.Length > 0)
        {
            string problem =
                $"The joint draws hold {string.Join(", ", held)} at the estimate, because a normal approximation is too poor there.";
            yield return new("joint-draws", null, problem, "Read the projection's spread as too narrow, or simplify the model.");
        }

        int? refits = settings?.Future.Start switch
        {
            ProjectionStart.Bootstrap => result.Bootstrap?.Converged,
            ProjectionStart.ParametricBootstrap => result.Simulation?.Bootstrap?.Converged,
            _ => null,
        };
        if (refits < FewRefits)
        {
            yield return new(
                "bootstrap",
                null,
                refits == 0 ? "There is no projection, because no refit converged for it to start from."
                : refits == 1 ? "The projection starts from a single refit, so it has none of the error in today's stock."
                : $"The projection starts from only {refits} refits, so it misses much of the error in today's stock.",
                "Ask for more refits, or set projection.starting_states = \"joint-draws\".");
        }

        if (result.Advice!.Projection?.Policies.Max(policy => policy.WithoutOwnPoints) is > 0 and var lacking)
        {
            yield return new(
                "own-points",
                null,
                $"Up to {lacking} of {settings!.Replicates} replicates of the projection lack a reference point that the fit has. They "
                + "count as below a level that they lack, and where the stock cannot replace itself, Fmsy and MSY are 0.",
                "Name F%SPR and past levels of SSB, which every replicate has.");
        }
    }

    /// <summary>Names the policy and year whose median is furthest outside the recent range.</summary>
    private static IEnumerable<Warning> OfRange(ScenarioResult result, SeriesKind past, Projected future, string name)
    {
        if (result.Advice!.Projection is not { } projection) yield break;
        AdviceSettings settings = result.Scenario.Advice!;
        int lastYear = result.Scenario.Stock.LastCatchYear;
        double[] series = settings.Reference.BiasCorrected ? result.Fit![past].BiasCorrected : result.Fit![past].Estimate;
        double[] recent = [.. series.Take(lastYear - result.Scenario.Stock.Years.First + 1).TakeLast(RecentYears)];
        (double lowest, double highest) = (recent.Min(), recent.Max());
        var outside = (
            from policy in settings.Projection!.PolicyNames.Zip(projection.Policies, (text, its) => (Name: text, Result: its))
            where policy.Result.Failure is null
            from median in policy.Result.Fans[(int)future].Median.Index()
            let excess = Math.Max(median.Item / highest, lowest / median.Item)
            where excess > Margin
            select (Policy: policy.Name, Year: projection.Years.First + median.Index, Median: median.Item, Excess: excess)).ToArray();
        if (outside.Length == 0) yield break;
        var furthest = outside.MaxBy(point => point.Excess);
        int policies = projection.Policies.Length;
        string under = policies > 1 ? $" under {outside.DistinctBy(point => point.Policy).Count()} of the {policies} policies" : "";
        yield return new(
            "beyond-recent-range",
            null,
            $"Projected {name} leaves the range of {lastYear - recent.Length + 1}-{lastYear}{under}: under policy {furthest.Policy} its "
            + $"median in {furthest.Year} is {furthest.Median / recent.Average():g3} times the mean of those years.",
            past == SeriesKind.Recruitment
                ? "That rests on the stock-recruit curve. If recent conditions will last, resample those years in projection.recruitment."
                : "Check that the future's recruitment, weight and maturity are plausible at such a stock size.");
    }
}
