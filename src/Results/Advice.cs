namespace ChubMackerel.Results;

/// <param name="FullProjection">Beside that of a study which has not chosen its uncertainty; likewise the full backtest.</param>
internal sealed record Advice(
    Current Current,
    StockRecruit StockRecruit,
    ReferencePoints ReferencePoints,
    Status Status,
    AdviceRetrospective? AdviceRetrospective = null,
    Projection? Projection = null,
    Projection? FullProjection = null,
    Backtest? Backtest = null,
    Backtest? FullBacktest = null,
    ClosedLoop? ClosedLoop = null,
    Abc? Abc = null);

/// <param name="Values">Whether the advice rests on estimates or on bias-corrected values.</param>
/// <param name="F">At age. A reference F is a multiple of it.</param>
internal sealed record Current(string Values, [Inline] Window Window, double[] F);

internal sealed record Window(double[] FYears, double[] BiologyYears);

/// <param name="Ssb">That which gave each year's recruits.</param>
internal sealed record StockRecruit(
    string Curve,
    string Source,
    [Inline] CurveParameters Parameters,
    bool BreakUnplaced,
    double[] Years,
    double[] Ssb,
    double[] Recruits,
    double[] Residuals,
    double[] FittedYears,
    Named<CurveFit> Fits,
    string? Method = null,
    Named<Regime>? Regimes = null)
{
    public const string FromModel = "model", Fitted = "fitted";

    public bool IsModels => Source == FromModel;

    /// <summary>Whether the advice rests on one of the <see cref="Fits"/>.</summary>
    public bool Uses(string fit) => !IsModels && fit == Curve;
}

/// <summary>Of the curve in use, if it was not fitted by plain least squares. A fit without regimes has one.</summary>
/// <param name="LowestAlpha">With the next three, the ends of a flat optimum; NaN where there is none.</param>
internal sealed record Regime(
    bool Used,
    string Periods,
    int YearsFitted,
    double Alpha,
    double Beta,
    double Sd,
    double LaplaceScale,
    double LowestAlpha,
    double HighestAlpha,
    double LowestBeta,
    double HighestBeta);

/// <param name="Gamma">Of a curve with a third parameter.</param>
internal sealed record CurveParameters(double Alpha, double Beta, double Sd, double Autocorrelation, double? Gamma = null);

internal sealed record CurveFit([Inline] CurveParameters Parameters, double Nll, double Aic, double Aicc, double Bic)
{
    /// <summary>A curve that was estimated within the model has no likelihood of its own.</summary>
    public static CurveFit Within(CurveParameters parameters) => new(parameters, double.NaN, double.NaN, double.NaN, double.NaN);
}

internal sealed record ReferencePoints(
    string Values,
    string CatchEquation,
    [Inline] Points<double> Points,
    string[] Notes,
    Named<WindowPoints> Windows,
    Named<DecadePoints> ByDecade,
    YearlyPoints ByYear,
    YieldCurve YieldCurve,
    StochasticMsy? Stochastic = null,
    Named<PointInterval>? Intervals = null);

/// <param name="Share">Of the replicates, those in which the point exists. The quantiles are among them.</param>
internal sealed record PointInterval(double P05, double Median, double P95, double Share);

/// <typeparam name="T">A number, or one for each year.</typeparam>
/// <param name="FSpr">By per cent, as is the next.</param>
internal sealed record Points<T>(
    T Spr0,
    T CurrentSpr,
    T CurrentPercentSpr,
    T CurrentYpr,
    T F01,
    T Fmax,
    T Fmed,
    T Fcrash,
    T Fmsy,
    T Msy,
    T SsbMsy,
    T BiomassMsy,
    T RecruitmentMsy,
    T PercentSprMsy,
    T R0,
    T Ssb0,
    T Biomass0,
    T Steepness,
    Named<T> FSpr,
    Named<T> SsbSpr);

internal sealed record WindowPoints([Inline] Window Window, [Inline] Points<double> Points, string[] Notes);

internal sealed record DecadePoints(double[] BiologyYears, [Inline] Points<double> Points, string[] Notes);

internal sealed record YearlyPoints(double[] Years, [Inline] Points<double[]> Points);

internal sealed record YieldCurve(double[] F, double[] Spr, double[] Ypr, double[] Ssb, double[] Recruitment, double[] Yield);

internal sealed record StochasticMsy(double Fmsy, double Msy, double SsbMsy, double BiomassMsy, double RecruitmentMsy);

internal sealed record Status(string Values, [Inline] Keyed<Quantity, StatusRow> Rows, PerformanceMeasure[] Performance, Kobe Kobe);

internal sealed record StatusRow(
    double Latest, double Current, Quartiles Historical, Quartiles CurrentOverHistorical, Quartiles Recent, Quartiles CurrentOverRecent);

internal sealed record Quartiles(double Min, double P25, double Median, double P75, double Max);

/// <param name="Year">NaN for a measure that is of no one year.</param>
internal sealed record PerformanceMeasure(string Measure, double Year, double Value);

internal sealed record Kobe(double[] Years, double[] SsbOverSsbMsy, double[] FOverFmsy);

internal sealed record AdviceRetrospective(AdvicePeel[] Peels);

internal sealed record AdvicePeel(
    int LastCatchYear,
    string? Failure,
    [Inline] Window Window,
    double LatestSsb,
    Warning[]? Diagnosis = null,
    Points<double>? ReferencePoints = null,
    LargestCatch? LargestCatch = null);
