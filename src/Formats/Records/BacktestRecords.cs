using ChubMackerel.Assessment.Advice;

namespace ChubMackerel.Formats.Records;

/// <summary>A backtest as records of the results.</summary>
internal static class BacktestRecords
{
    public static Results.Backtest? Of(Backtest? backtest) => backtest is null ? null : new(
        Of(backtest.Overall()),
        [.. backtest.ByYearsAhead().Select((skill, i) => new Results.SkillAhead(YearsAhead: i + 1, Of(skill)))],
        [.. backtest.Peels.Select(Of)]);

    private static Results.ForecastSkill Of(ForecastSkill skill) =>
        new(skill.Forecasts, skill.Coverage, skill.Bias, skill.Crps, Of(skill.Miss));

    private static Results.Miss Of(Miss miss) => new(miss.StartingNumbers, miss.Recruitment, miss.Biology, miss.Rest);

    private static Results.BacktestPeel Of(BacktestPeel peel) =>
        new(peel.LastCatchYear, peel.Failure, peel.LatestSsb, [.. peel.Forecasts.Select(Of)], FitRecords.DiagnosisOf(peel.Diagnosis));

    private static Results.PastForecast Of(PastForecast one) =>
        new(one.Year, one.Catch, one.P05, one.Median, one.P95, one.Later, one.Holds, one.Crps, Of(one.Miss));
}
