using System.Globalization;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Advice;

/// <summary>What each name of an <see cref="Amount"/> stands for under one set of states and parameters.</summary>
/// <param name="equation">The model's, by which it predicts the catch.</param>
internal sealed class OwnReferenceValues(Stock stock, Estimates estimates, CatchEquation equation, Equilibria equilibria)
{
    /// <summary>Stands in for a level of SSB that a replicate lacks, so that it is never above it. Its multiples stay finite.</summary>
    private const double Unreachable = 1e300;

    private readonly int latest = stock.LastCatchYear - stock.Years.First;

    private double[] Ssb => field ??= [.. Enumerable.Range(0, latest + 1).Select(year => stock.Ssb(year, estimates.Numbers, estimates.F))];

    public static bool NeedsHistory(string name) =>
        name is Amount.LowestSsb or Amount.MedianSsb or Amount.FMed || PercentAfter(Amount.SsbPercentilePrefix, name) is not null;

    /// <summary>The last catch in weight as the data give it, to which a blank cell adds nothing.</summary>
    public static double ReportedCatch(Stock stock) =>
        stock.ReportedWeight(stock.LastCatchYear - stock.Years.First).Where(double.IsFinite).Sum();

    /// <summary>NaN for a point that does not exist, and null for a name that does not follow from states and parameters alone.</summary>
    public double? Of(string name) => name switch
    {
        Amount.LatestSsb => stock.Ssb(latest, estimates.Numbers, estimates.F),
        Amount.LatestCatch => estimates.CatchInWeight(stock, equation, latest).Sum(),
        Amount.LowestSsb => Ssb.Min(),
        Amount.MedianSsb => Quantiles.Of(Ssb, 0.5)[0],
        _ when PercentAfter(Amount.SsbPercentilePrefix, name) is { } percent => Quantiles.Of(Ssb, percent / 100)[0],
        _ => PointOf(name),
    };

    /// <summary>The same for the reference points alone, which depend on the biology.</summary>
    public double? PointOf(string name) => name switch
    {
        Amount.FMsy => equilibria.Msy.F,
        Amount.SsbMsy => equilibria.Msy.Ssb,
        Amount.Msy => equilibria.Msy.Yield,
        Amount.Ssb0 => equilibria.Ssb0,
        Amount.F01 => equilibria.F01,
        Amount.FMax => equilibria.FMax,
        Amount.FMed => equilibria.FAtSpr(1 / RecruitmentHistory.Of(stock, estimates.Numbers, estimates.F).MedianRecruitsPerSsb()),
        _ when PercentAfter(Amount.FSprPrefix, name) is { } percent => equilibria.FAtPercentSpr(percent),
        _ when PercentAfter(Amount.SsbSprPrefix, name) is { } percent => equilibria.SsbAt(equilibria.FAtPercentSpr(percent)),
        _ => null,
    };

    /// <summary>The fit's reference values with the named ones made a replicate's own, and the names of those that it lacks.</summary>
    /// <remarks>
    /// A stochastic point would cost a simulation, so it moves by the same factor as the deterministic one. Where a point does not exist,
    /// a level of SSB is out of reach, a stock that cannot replace itself has an Fmsy and MSY of 0, and any other is the fit's.
    /// </remarks>
    public (Dictionary<string, double> ReferenceValues, string[] Lacks) InPlaceOf(
        IReadOnlyDictionary<string, double> references, OwnReferenceValues ofFit, string[] named)
    {
        var own = new Dictionary<string, double>(references);
        var lacks = new List<string>();
        foreach (string name in named.Union([Amount.LatestSsb, Amount.LatestCatch]))
        {
            string basis = DeterministicOf(name);
            if (!double.IsFinite(references.GetValueOrDefault(name, double.NaN)) || Of(basis) is not { } value) continue;
            if (basis != name) value *= references[name] / ofFit.Of(basis)!.Value;
            own[name] = double.IsFinite(value) ? value : StandIn(basis) ?? references[name];
            if (!double.IsFinite(value)) lacks.Add(name);
        }

        return (own, [.. lacks]);
    }

    private static string DeterministicOf(string name) => name switch
    {
        Amount.StochasticFMsy => Amount.FMsy,
        Amount.StochasticSsbMsy => Amount.SsbMsy,
        Amount.StochasticMsy => Amount.Msy,
        _ => name,
    };

    private static double? PercentAfter(string prefix, string name) =>
        name.StartsWith(prefix, StringComparison.Ordinal) ? double.Parse(name[prefix.Length..], CultureInfo.InvariantCulture) : null;

    private double? StandIn(string name) =>
        name is Amount.SsbMsy or Amount.Ssb0 || PercentAfter(Amount.SsbSprPrefix, name) is not null ? Unreachable
        : name is Amount.FMsy or Amount.Msy && !equilibria.Persists ? 0
        : null;
}
