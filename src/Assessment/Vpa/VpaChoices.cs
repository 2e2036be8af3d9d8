using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>How F in the last year with catch follows from the parameters. A is that year's plus group.</summary>
internal enum TerminalRule
{
    /// <summary>Each age below A has a parameter, and F[A] = α·F[A−1].</summary>
    AllAges,

    /// <summary>F[A] = p, and each younger age has its mean F of the reference years. No index is used.</summary>
    MeanF,

    /// <summary>F = p·s, where s is the selectivity of the reference years.</summary>
    SelectivityUpdate,

    /// <summary>F = p·s, where s is given.</summary>
    GivenSelectivity,
}

/// <summary>What F at age is divided by to give selectivity.</summary>
internal enum SelectivityScale
{
    Largest,
    Oldest,
    Sum,
}

internal enum SelectivityAverage
{
    /// <summary>Each reference year's F is scaled before the mean is taken.</summary>
    MeanOfRatios,
    RatioOfMeans,
}

/// <summary>How the indices enter the objective.</summary>
internal enum IndexTerm
{
    Likelihood,

    /// <summary>The sum of squared log residuals, with no ½ and no SD.</summary>
    LeastSquares,
}

/// <summary>How the year before a rise in the age of the plus group is calculated.</summary>
internal enum PlusGroupRise
{
    /// <summary>The next year's two oldest ages are shared back between this year's two oldest.</summary>
    Shared,

    /// <summary>Every age, the plus group too, is followed back as a cohort.</summary>
    Cohort,
}

/// <summary>A penalty on terminal F at some true ages: η·Σ F² over <paramref name="EtaAges"/>, plus (1 − η)·Σ F² over the others.</summary>
/// <param name="Eta">Without one, there are only the others, and each has the weight 1.</param>
/// <param name="OtherAges">Null for all the others below the plus group.</param>
internal sealed record AgePenalty(double? Eta, int[] EtaAges, int[]? OtherAges)
{
    public int[] OthersIn(Stock stock) =>
        OtherAges ?? [.. Enumerable.Range(stock.Ages.First, stock.LatestPlusGroupRow).Except(EtaAges)];

    /// <summary>For each age up to the last year's plus group.</summary>
    public double[] Weights(Stock stock) =>
    [
        .. Enumerable.Range(stock.Ages.First, stock.LatestPlusGroupRow + 1)
            .Select(age => EtaAges.Contains(age) ? Eta ?? 0 : OthersIn(stock).Contains(age) ? 1 - (Eta ?? 0) : 0),
    ];
}
