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
            && (advice.Projection is null || IsValidProjection(advice.Projection));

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
            && (policy.FleetShare?.Length ?? stock.Ages.Count) == stock.Ages.Count;
    }
}
