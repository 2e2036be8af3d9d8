using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Synthesis;

/// <summary>An assessment's own series, and the seasons of each of its years under that year's F and the forecast's biology.</summary>
internal sealed record SynthesisHistory(Fit Fit, Season[][] Fishing);

/// <summary>A fit that Stock Synthesis made. It has no parameters here, and cannot be made again.</summary>
/// <param name="Version">That of Stock Synthesis.</param>
/// <param name="Bootstrap">Other runs of the same model, from which the replicates start in turn.</param>
internal sealed record SynthesisSettings(
    string Version, SynthesisHistory History, SynthesisRun Run, SynthesisRun[] Bootstrap) : ModelSettings
{
    public override Models Kind => Models.Imported;

    public override bool HasCurve => true;

    public override CatchEquation Equation => CatchEquation.Baranov;

    /// <summary>A stock that has only ages and years.</summary>
    public static Stock Frame(int ages, Interval years)
    {
        AgeYearTable none = AgeYearTable.From(ages, years.Count, (_, _) => double.NaN);
        return new Stock(new(0, ages - 1), years, [new Fleet(none)], Weight: none, Maturity: none, NaturalMortality: none, Indices: []);
    }
}
