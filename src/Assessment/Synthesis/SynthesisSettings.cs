using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Synthesis;

/// <summary>An assessment's own series, and the seasons of each of its years under that year's F and the forecast's biology.</summary>
internal sealed record SynthesisHistory(Fit Fit, Season[][] Fishing);

/// <summary>A fit that Stock Synthesis made. It has no parameters here, and cannot be made again.</summary>
/// <param name="Version">That of Stock Synthesis.</param>
/// <param name="Bootstrap">Other runs of the same model, from which the replicates start in turn.</param>
internal sealed record SynthesisSettings(
    string Version, SynthesisHistory History, SynthesisRun Run, SynthesisRun[] Bootstrap) : ModelSettings
{
    public override bool HasCurve => true;

    public override bool HasRandomEffects => false;

    public override bool IsImported => true;

    public override CatchEquation Equation => CatchEquation.Baranov;

    public override string WhyNoFit => "";

    /// <summary>A stock that has only ages and years. Its one catch, of 0, marks the last year.</summary>
    public static Stock Frame(int ages, Interval years)
    {
        AgeYearTable none = AgeYearTable.From(ages, years.Count, (_, _) => double.NaN);
        return new Stock(new(0, ages - 1), years, none with { Values = [.. none.Values[1..], 0] }, none, none, none, []);
    }

    public override Fit FitTo(Stock stock, FitStart start, CancellationToken cancellation) => History.Fit;

    public override Parameter[] Parameters(Stock stock) => [];

    public override double? FixedValue(Parameter parameter) => null;

    public override Process ProcessOf(Stock stock, Estimates estimates) =>
        new(
            Run.Curve,
            [Run.SigmaR * Math.Sqrt(1 - Math.Pow(Run.Autocorrelation, 2)), .. new double[stock.Ages.Count - 1]],
            Run.Autocorrelation);

    public override Residuals ResidualsOf(Stock stock, Estimates estimates) => new(stock.Weight, [], stock.Weight, stock.Weight);

    public override ModelSettings Fixing(ParameterValue given) => throw CannotRefit();

    public override ModelSettings Within(Stock stock) => throw CannotRefit();

    public override Estimates Forecast(Stock stock, Estimates estimates) => throw CannotRefit();

    public override Func<RandomStream, Estimates> JointDraws(Stock stock, Fit fit, DrawnYears years, CancellationToken cancellation) =>
        throw CannotRefit();

    private static NotSupportedException CannotRefit() => new("A Stock Synthesis report can only be projected.");
}
