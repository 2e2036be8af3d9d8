using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>How the usual curves are fitted after the assessment, where that is not by plain least squares to every year.</summary>
internal sealed record CurveMethod
{
    public const string Squares = "least-squares", Absolute = "least-absolute";

    /// <summary>With fewer years, a regime's two parameters could fit it exactly, and its likelihood would have no maximum.</summary>
    public const int FewestInRegime = 3;

    /// <summary>Whether Σ|e| is minimised, as for Laplace errors, and not Σe².</summary>
    public bool IsAbsolute { get; init; }

    /// <summary>Years of recruits that are not in the likelihood. Their SSB still widens the range of a break.</summary>
    public int[] LeftOut { get; init; } = [];

    /// <summary>The hockey stick's β, if it is given.</summary>
    public double? Break { get; init; }

    /// <summary>Whether an AR(1) is fitted to the residuals once the curve has been fitted without it.</summary>
    public bool IsTwoStep { get; init; }

    public Regimes? Regimes { get; init; }

    public string Word() => IsAbsolute ? Absolute : Squares;

    /// <summary>Why the curves cannot be fitted to these years of recruits, or null.</summary>
    public string? Shortage(Interval years)
    {
        int[] fitted = [.. years.Values().Except(LeftOut)];
        return fitted.Length < CurveFit.FewestPoints
            ? $"a stock-recruit curve needs {CurveFit.FewestPoints} years of recruits, but would have {fitted.Length} in {years}"
            : (from regime in Regimes?.Labels() ?? []
               let count = fitted.Count(year => Regimes!.In(year) == regime)
               where count < FewestInRegime
               select $"a regime needs {FewestInRegime} years of recruits, but regime {regime} would have {count} in {years}")
                .FirstOrDefault();
    }
}

/// <summary>Periods of recruitment, each of a regime, which may return.</summary>
/// <param name="Starts">The first year of recruits of each period but the first.</param>
/// <param name="OfPeriods">The number of each period's regime.</param>
/// <param name="Separate">Those of the <see cref="Parameters"/> that each regime has for itself.</param>
/// <param name="Used">The regime that the advice rests on.</param>
internal sealed record Regimes(int[] Starts, int[] OfPeriods, string[] Separate, int Used)
{
    public const string Alpha = "alpha", Beta = "beta", Sd = "sd";

    public static readonly string[] Parameters = [Alpha, Beta, Sd];

    public int[] Labels() => [.. OfPeriods.Distinct().Order()];

    public int In(int year) => OfPeriods[Starts.Count(start => start <= year)];
}

/// <summary>What a fit found for one regime. A fit without regimes has one.</summary>
/// <param name="Years">All its years of recruits, fitted or not.</param>
/// <param name="Points">How many of them were fitted.</param>
/// <param name="Sd">The root mean square of the residuals that share it, under either method.</param>
/// <param name="LaplaceScale">Their mean size; NaN under least squares.</param>
internal sealed record RegimeFit(int Label, int[] Years, int Points, RecruitmentCurve Curve, double Sd, double LaplaceScale)
{
    /// <summary>The least and the greatest α that fit equally well, if the optimum is flat.</summary>
    public double[] AlphaRange { get; init; } = [];

    /// <summary>The same for a hockey stick's break.</summary>
    public double[] BetaRange { get; init; } = [];
}
