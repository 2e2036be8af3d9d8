using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>Says where the ABC, or a curve fitted by a <see cref="CurveMethod"/>, looks surer than it is.</summary>
internal static class AbcWarnings
{
    private const int FewYearsInRegime = 10;

    /// <summary>A change in SSB over ten years, a share of replicates, or a relative error, that is worth a warning.</summary>
    private const double Notable = 0.05;

    public static IEnumerable<Warning> Of(AdviceResult advice, AdviceSettings settings) =>
    [
        .. OfCurve(advice.Reference.Recruitment.Used),
        .. advice.Abc is { } abc ? OfAbc(abc, settings.Abc!).Concat(OfPoints(abc.Points, settings.Abc!)) : [],
    ];

    private static IEnumerable<Warning> OfCurve(CurveFit? fit)
    {
        foreach (RegimeFit regime in fit?.Regimes ?? [])
        {
            string of = fit!.Regimes.Length > 1 ? $" of regime {regime.Label}" : "";
            if (fit.Regimes.Length > 1 && regime.Points < FewYearsInRegime)
            {
                yield return new(
                    "stock-recruit",
                    null,
                    $"Regime {regime.Label} has only {regime.Points} years of recruits, so what it has for itself is poorly known.",
                    "Share more of its parameters, or compare the advice with that without regimes.");
            }

            if (regime.BetaRange is [var low, var high])
            {
                yield return new(
                    "stock-recruit",
                    null,
                    $"Every break{of} from {low:g6} to {high:g6} fits equally well. The lowest is used.",
                    "Try the other end as reference_points.stock_recruit_break, or fit by least squares.");
            }

            if (regime.AlphaRange is [var least, var most])
            {
                yield return new(
                    "stock-recruit",
                    null,
                    $"Every α{of} from {least:g4} to {most:g4} fits equally well, and {regime.Curve.Alpha:g4} is used.",
                    "Compare the advice with that of another method or curve.");
            }
        }
    }

    private static IEnumerable<Warning> OfAbc(Abc abc, AbcSettings settings)
    {
        if (abc.Failure is not null)
        {
            yield return new("abc", null, $"There is no ABC. {abc.Failure}", "Change the curve, or give abc.fmsy, target, limit and ban.");
            yield break;
        }

        if (abc.Limit > abc.Target)
        {
            yield return new("abc", null, $"The ABC's limit, {abc.Limit:g6}, is above its target, {abc.Target:g6}.", "Check both.");
        }

        if (abc.Rows[0].NotTaken.Max() is > Notable and var share)
        {
            yield return new(
                "not-taken",
                null,
                $"The known catch before the ABC could not be taken in {share:0%} of the replicates.",
                "Check its units.");
        }

        if (settings.Replicates > 0 && !(abc.Se <= Notable * abc.Catch))
        {
            yield return new(
                "abc",
                null,
                $"The ABC's Monte Carlo error is not within {Notable:0%} of it.",
                "Raise abc.replicates and abc.msy_replicates.");
        }
    }

    private static IEnumerable<Warning> OfPoints(YieldPoints? points, AbcSettings settings)
    {
        if (points is null) yield break;
        (string Name, YieldPoint Point, bool IsUsed)[] levels =
        [
            ("target", points.Msy, settings.Target is null || !settings.GivesFmsy()),
            ("limit", points.Limit, settings.Limit is null),
            ("ban level", points.Ban, settings.Ban is null),
        ];
        string[] moving =
        [
            .. from level in levels
               let change = level.Point.Ssb - level.Point.EarlierSsb
               where level.IsUsed && Math.Abs(change) > Math.Max(Notable * level.Point.EarlierSsb, 3 * level.Point.SsbSe)
               select $"{change / level.Point.EarlierSsb:+0%;-0%} at the {level.Name}",
        ];
        if (moving is not [])
        {
            yield return new(
                "abc",
                null,
                $"The stock has not settled after the MSY run's {settings.MsyYears} years: in the last {YieldPoints.YearsOfTrend} its mean "
                    + $"SSB changes by {string.Join(" and ", moving)}. Such a level is no equilibrium, and depends on abc.msy_years.",
                "State the number of years with the levels, and keep it from one assessment to the next.");
        }

        foreach ((string name, YieldPoint point, _) in levels.Where(level => level.IsUsed && level.Point.F > Abc.HighestTried))
        {
            yield return new(
                "abc", null, $"The {name} lies at {point.F:g3} times current F, far beyond any fishing seen.", "Check current.f_years.");
        }
    }
}
