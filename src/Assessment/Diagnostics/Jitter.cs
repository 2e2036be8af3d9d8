using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <param name="Nll">For each start; NaN if its search did not converge.</param>
/// <param name="Optima">From the lowest nll.</param>
/// <param name="DefaultNll">That of the fit from the default start.</param>
/// <param name="ReplacesFit">Whether the best start's optimum became the scenario's fit.</param>
internal sealed record JitterResult(double[] Nll, JitterOptimum[] Optima, double DefaultNll, bool ReplacesFit)
{
    public int? BestStart => Optima.FirstOrDefault()?.FirstStart;
}

/// <param name="FirstStart">The lowest start that reached it, from 0. The nll and SSB are that start's.</param>
/// <param name="Starts">How many reached it.</param>
internal sealed record JitterOptimum(double Nll, double TerminalSsb, int FirstStart, int Starts);

/// <summary>Searches from seeded starts about the default one. The scenario's own fit does not guide them.</summary>
internal static class Jitter
{
    /// <summary>Optima closer than this in nll, and than 1% in terminal SSB, are the same one.</summary>
    public const double SameNll = 0.001;

    /// <summary>
    /// The first starts come in small blocks, so that workers finish a short jitter together; a long one needs fewer units.
    /// </summary>
    private const int EarlyStarts = 200, EarlyBlock = 2, LaterBlock = 20;

    public static FitStart StartOf(long seed, DiagnosticSettings settings, int number) => new(new Scatter(seed, number, settings.JitterSd));

    public static JitterResult Of(StockModel fitted, DiagnosticSettings settings, Fit? own, OutcomeRequests requests)
    {
        KnownOptimum? known = own is { Convergence.Converged: true }
            ? new(own.Estimates().Parameters, own.Objective, own.Aic, own.TerminalSsb(fitted.Stock))
            : null;
        FitStart[] starts = [.. Enumerable.Range(0, settings.Jitter).Select(number => StartOf(fitted.Seed, settings, number))];
        var unit = new SummaryUnit(WorkKind.Jitter, fitted.Stock, fitted.Model, []) { Known = known };
        return Summarise(
            [.. Blocks(starts).SelectMany(block => requests.Summaries(unit with { Starts = block }))],
            own?.ComparableNll ?? double.NaN,
            known is not null);
    }

    public static JitterResult Summarise(FitSummary?[] starts, double ownNll, bool ownConverged)
    {
        var groups = new List<List<int>>();
        foreach (int start in Enumerable.Range(0, starts.Length).Where(i => starts[i] is not null).OrderBy(i => starts[i]!.Nll))
        {
            if (groups.FindLast(group => AreSame(starts[group[0]]!, starts[start]!)) is { } same) same.Add(start);
            else groups.Add([start]);
        }

        JitterOptimum[] optima =
        [
            .. groups.Select(
                group => new JitterOptimum(starts[group.Min()]!.Nll, starts[group.Min()]!.TerminalSsb, group.Min(), group.Count)),
        ];

        // A fit that did not converge also gives way to a start that did, and is no worse.
        bool replaces = optima is [var best, ..] && !(best.Nll >= ownNll + (ownConverged ? -SameNll : SameNll));
        return new JitterResult([.. starts.Select(start => start?.Nll ?? double.NaN)], optima, ownNll, replaces);
    }

    private static IEnumerable<FitStart[]> Blocks(FitStart[] starts) =>
        starts.Take(EarlyStarts).Chunk(EarlyBlock).Concat(starts.Skip(EarlyStarts).Chunk(LaterBlock));

    private static bool AreSame(FitSummary a, FitSummary b) =>
        Math.Abs(a.Nll - b.Nll) <= SameNll && Math.Abs(b.TerminalSsb / a.TerminalSsb - 1) <= 0.01;
}
