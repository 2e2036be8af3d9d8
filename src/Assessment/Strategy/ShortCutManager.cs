using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>Stands in for an assessment: its rule acts on the true stock, seen with errors like the assessment's.</summary>
internal sealed class ShortCutManager(Procedure procedure, TrueStocks stocks, AssessmentErrors errors) : IManager
{
    private readonly Steward steward = new(procedure, stocks.Population) { LastCatch = stocks.CatchBefore(procedure.FirstYear) };
    private readonly Pack[] ofSsb = stocks.Normals("short-cut-ssb"), ofCatch = stocks.Normals("short-cut-catch");
    private Pack inSsb, inCatch, ssbFactor, catchFactor;

    public Ruling Advise(int year, CancellationToken cancellation)
    {
        if ((year - procedure.FirstYear) % procedure.Every == 0)
        {
            Step(year - stocks.Years.First, isFirst: year == procedure.FirstYear);
            steward.Decide(ssbFactor);
        }

        return new(steward.Advise(catchFactor), ssbFactor * stocks.Population.Ssb);
    }

    public void Observe(int year, Fishing fishing)
    {
    }

    /// <summary>Two AR(1) series of variance 1, whose innovations correlate so that they do as was measured.</summary>
    private void Step(int y, bool isFirst)
    {
        (double a, double b) = isFirst ? (0, 0) : (errors.Ssb.Autocorrelation, errors.Catch.Autocorrelation);
        (double freshA, double freshB) = (Math.Sqrt(1 - a * a), Math.Sqrt(1 - b * b));
        double c = Math.Clamp(errors.Correlation * (1 - a * b) / (freshA * freshB), -1, 1);
        inSsb = a * inSsb + freshA * ofSsb[y];
        inCatch = b * inCatch + freshB * (c * ofSsb[y] + Math.Sqrt(1 - c * c) * ofCatch[y]);
        ssbFactor = Packs.Exp(Vector512.Create(errors.Ssb.Mean) + errors.Ssb.Sd * inSsb);
        catchFactor = Packs.Exp(Vector512.Create(errors.Catch.Mean) + errors.Catch.Sd * inCatch);
    }
}
