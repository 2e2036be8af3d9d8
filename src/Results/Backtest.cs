namespace ChubMackerel.Results;

/// <summary>Past forecasts of SSB, scored against the full fit's later estimates.</summary>
internal sealed record Backtest([Inline] ForecastSkill Overall, SkillAhead[] ByYearsAhead, BacktestPeel[] Peels);

/// <param name="Coverage">The share of the 90% bands that held.</param>
/// <param name="Bias">The median of forecast / later estimate, less 1.</param>
/// <param name="Miss">The median size of each part, whatever its sign.</param>
internal sealed record ForecastSkill(int Forecasts, double Coverage, double Bias, double Crps, [Inline] Miss Miss);

internal sealed record SkillAhead(int YearsAhead, [Inline] ForecastSkill Skill);

/// <summary>The parts of log(later estimate / median forecast).</summary>
internal sealed record Miss(double MissStartingNumbers, double MissRecruitment, double MissBiology, double MissRest);

internal sealed record BacktestPeel(
    int LastCatchYear, string? Failure, double LatestSsb, PastForecast[] Forecasts, Warning[]? Diagnosis = null);

internal sealed record PastForecast(
    int Year, double Catch, double P05, double Median, double P95, double Later, bool Held, double Crps, [Inline] Miss Miss);
