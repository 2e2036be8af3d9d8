using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The part of <see cref="ScenarioCheck"/> that looks at the advice.</summary>
internal static class AdviceCheck
{
    public static bool IsValid(AdviceSettings advice, Scenario scenario)
    {
        Stock stock = scenario.Stock;
        Interval caught = stock.Years with { Last = stock.LastCatchYear }, recruited = RecruitmentHistory.YearsOf(stock);
        return advice is { Reference: { Windows.Length: <= Limits.Windows } reference }
            && advice.Weight is null or >= 0 && advice.WindowNames.Length == reference.Windows.Length
            && reference.Windows.Append(reference.Current).All(w => w is not null && caught.Holds(w.FYears) && caught.Holds(w.BiologyYears))
            && recruited.Holds(reference.CurveYears)
            && (reference.Curve != CurveChoice.Model || scenario.Model.HasCurve)
            && reference.SsbPercentiles is { Length: <= Limits.SprTargets } percentiles
            && percentiles.All(percent => percent is >= 0 and <= 100)
            && (advice.Projection is null || IsValidProjection(advice.Projection))
            && (reference.CurveMethod is null || IsValidMethod(reference.CurveMethod, reference))
            && (advice.Abc is null || IsValidAbc(advice.Abc));

        bool IsValidMethod(CurveMethod method, ReferenceSettings reference) =>
            method is { LeftOut.Length: <= Limits.Years } && !reference.CurveAutocorrelation && advice.Projection?.Future.IsFull != true
            && (reference.Curve == CurveChoice.LowestAic || CurveShape.Usual.Contains(reference.Curve.Shape))
            && (method.Regimes is not { } regimes || (regimes is { Starts: not null, OfPeriods: not null, Separate: not null }
                && regimes.OfPeriods.Length == regimes.Starts.Length + 1 && regimes.OfPeriods.Contains(regimes.Used)
                && !method.IsTwoStep && scenario is { ClosedLoop: null, Simulation: null }))
            && Shortage(method, reference.CurveYears, scenario) is null;

        // What it assumes of nature is the projection's, if there is one, and is checked there.
        bool IsValidAbc(AbcSettings abc) =>
            abc is { Betas: not null, Future: { KnownCatches: not null, Shifts: not null } future } && scenario.Model is AnnualModel
            && abc.Betas.Contains(abc.Beta) && new Interval(caught.Last + 1, caught.Last + Limits.ProjectedYears).Holds(abc.Years)
            && advice.Projection?.Future is var stated
            && (future.Start, future.IsFull, future.BlockYears, future.ResampledYears, future.BiologyYears)
                == (stated?.Start ?? ProjectionStart.Estimates, stated?.IsFull ?? false, stated?.BlockYears ?? 0, stated?.ResampledYears,
                    stated?.BiologyYears)
            && (future.Biology == stated?.Biology || future is { Biology: BiologyRule.Mean, IsFull: false })
            && Fault(abc, stock) is null;

        bool IsValidProjection(ProjectionSettings projection)
        {
            var years = new Interval(caught.Last + 1, projection.LastYear);
            return projection.Policies.Length <= Limits.Policies && projection.Levels.Length <= Limits.Levels
                && years.Count is > 0 and <= Limits.ProjectedYears && years.Count * projection.Policies.Length <= Limits.PolicyYears
                && (projection.PolicyNames.Length, projection.LevelNames.Length) == (projection.Policies.Length, projection.Levels.Length)
                && projection.Levels.All(level => level is not null) && projection.Policies.All(IsValidPolicy)
                && (!projection.Future.IsFull || projection is
                { Replicates: > 0, Future: { HasBiologyProcess: true, Start: not ProjectionStart.Estimates } })
                && (scenario.Model is AnnualModel || projection is { ShowsFull: false, Future: { IsFull: false, Shifts: [] } })
                && projection.Future.KnownCatches.All(known => years.Contains(known.Year) && known.Year < projection.FirstPolicyYear)
                && projection.Future.Shifts.All(shift => years.Contains(shift.Year))
                && (projection.Future.BlockYears == 0 || projection.Future.ResampledYears is not null)
                && AreShares(projection.LargestCatch?.Shares)
                && years.Contains(projection.FirstPolicyYear) && years.Holds(projection.LargestCatch?.Years ?? years)
                && caught.Holds(projection.Future.BiologyYears ?? caught) && recruited.Holds(projection.Future.ResampledYears ?? recruited)
                && (projection.Future.Environment?.Values.Length ?? int.MaxValue) > years.Last - caught.First;
        }

        bool AreShares(double[]? shares) =>
            shares is null || (shares.Length > 1 && shares.Length == stock.FleetCount && !shares.Any(x => x < 0));

        bool IsValidPolicy(Policy? policy) => policy is { Steps.Length: <= Limits.ProjectedYears }
            && policy.Steps.All(
                step => step is { Amount: not null } && AreShares(step.ByFleet) && (step.ByFleet is null || policy.Rule is null))
            && (policy.FleetShare is null || stock.FleetCount == 1)
            && (policy.FleetShare?.Length ?? stock.Ages.Count) == stock.Ages.Count
            && policy.FAtAge is null;
    }

    /// <summary>Why the curves cannot be fitted to the scenario's years, or to those of one of its peels; null if they can.</summary>
    public static string? Shortage(CurveMethod method, Interval years, Scenario scenario) =>
        Enumerable.Range(0, 1 + Math.Clamp(Math.Max(scenario.Diagnostics.Retrospective, scenario.Diagnostics.Backtest), 0, Limits.Years))
            .Select(k => new Interval(Math.Max(years.First - k, RecruitmentHistory.YearsOf(scenario.Stock).First), years.Last - k))
            .Where(moved => moved.Count > 0).Select(method.Shortage).FirstOrDefault(shortage => shortage is not null);

    /// <summary>The first of the ABC's settings that does not go with the others, or null.</summary>
    public static (StudyKey Key, string Problem, string Cure)? Fault(AbcSettings abc, Stock stock) =>
        abc.Betas.Length > AbcKeys.MostBetas ? (AbcKeys.Betas, $"there are more than {AbcKeys.MostBetas} values of beta", "Give fewer.")
        : abc.BanPercent >= abc.LimitPercent ? (AbcKeys.BanPercent, "abc.ban_percent must be below abc.limit_percent", "Correct them.")
        : abc.Ban > abc.Limit ? (AbcKeys.Ban, "abc.ban is above abc.limit", "The fishery closes at the ban level, which is the lower.")
        : abc.FmsyAtAge is { } f && f.Length != stock.Ages.Count
            ? (AbcKeys.Fmsy, $"abc.fmsy has {f.Length} values, but the stock has ages {stock.Ages}", AbcKeys.Fmsy.Cure)
        : abc.Future.KnownCatches.Any(known => known.Year >= abc.Years.First)
            ? (AbcKeys.FirstYear, $"projection.known_catch runs into the ABC's year, {abc.Years.First}", "Raise abc.first_year.")
        : abc.Replicates == 1 || abc.MsyReplicates == 1
            ? (AbcKeys.Replicates, "the ABC has no mean or error from one replicate", "Ask for more, or for 0 to have no random error.")
        : abc.Replicates == 0 && abc.Future.Start != ProjectionStart.Estimates
            ? (AbcKeys.Replicates, "one path without random error cannot start from the projection's draws", "Ask for some replicates.")
        : abc.Future.Environment?.Values.Length <= abc.Years.Last - stock.Years.First
            ? (AbcKeys.LastYear, "the ABC's tables run beyond the projection's environmental series", "Raise projection.last_year.")
        : null;
}
