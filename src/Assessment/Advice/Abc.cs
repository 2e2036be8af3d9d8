using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The projection under one β, by year from the first after the last catch.</summary>
/// <param name="Above">The share of replicates with SSB above the target, the limit and the ban level.</param>
internal sealed record BetaRow(
    double[] Catch, double[] CatchSe, double[] Ssb, double[] SsbSe, double[] MeanF, double[] MeanFSe, double[][] Above, double[] NotTaken);

/// <summary>
/// The β rule, F = β·Fmsy·min(1, max(0, (SSB − ban)/(limit − ban))), and the ABC: the mean catch in its first year at the chosen β.
/// </summary>
/// <param name="Points">Null if Fmsy and all the levels were given, or if there is no MSY.</param>
/// <param name="Fmsy">At age.</param>
internal sealed record Abc(YieldPoints? Points, double[] Fmsy, double Target, double Limit, double Ban)
{
    /// <summary>The MSY run tries F up to this multiple of current F, or to this F at the most fished age if that is more.</summary>
    public const double HighestTried = 10;

    public double Catch { get; init; } = double.NaN;

    /// <summary>The Monte Carlo error of the catch, with what it takes from any estimated Fmsy, limit and ban level.</summary>
    public double Se { get; init; } = double.NaN;

    /// <summary>In the order of the settings' βs. There are none if there is a failure.</summary>
    public BetaRow[] Rows { get; init; } = [];

    public string? Failure { get; init; }

    /// <param name="longRun">For the MSY run.</param>
    /// <param name="ahead">For the tables. Null if its replicates have nowhere to start from.</param>
    public static Abc Of(AbcSettings settings, Stock stock, ReferenceOutcome reference, Projector longRun, Projector? ahead)
    {
        double[] current = reference.CurrentF;
        bool hasScale = reference.Points.Unfished.Ssb > 0;
        YieldPoints? points = !settings.NeedsMsy() || !hasScale ? null : YieldPoints.Of(
            longRun,
            new(Math.Max(longRun.FirstYear, stock.Years.Last), stock.LastCatchYear + settings.MsyYears),
            [settings.LimitPercent / 100, settings.BanPercent / 100],
            HighestTried / Math.Min(1, current.Max()));
        var abc = new Abc(
            points,
            settings.FmsyAtAge ?? [.. current.Select(f => f * (settings.Fmsy ?? points?.Msy.F ?? double.NaN))],
            settings.Target ?? points?.Msy.Ssb ?? double.NaN,
            settings.Limit ?? points?.Limit.Ssb ?? double.NaN,
            settings.Ban ?? points?.Ban.Ssb ?? double.NaN);
        string? failure = settings.NeedsMsy() && !hasScale
                ? "There is no MSY: the stock-recruit curve has no density dependence, or the unfished stock does not replace itself."
            : settings.NeedsMsy() && points is null ? Projection.LostWork
            : double.IsNaN(abc.Fmsy[0] + abc.Target) ? "There is no MSY: the mean catch is highest at an end of the F that were tried."
            : double.IsNaN(abc.Limit) ? NeverFalls("limit", settings.LimitPercent)
            : double.IsNaN(abc.Ban) ? NeverFalls("ban level", settings.BanPercent)
            : abc.Ban > abc.Limit ? $"The ban level, {abc.Ban:g6}, is above the limit, {abc.Limit:g6}."
            : ahead is null ? "No refit converged for its replicates to start from."
            : null;
        return failure is null ? abc.WithTables(settings, ahead!) : abc with { Failure = failure };

        static string NeverFalls(string level, double percent) =>
            $"There is no {level}: no F that was tried brings the mean catch down to {percent}% of MSY.";
    }

    private static BetaRow RowOf(PolicyTally tally) => new(
        tally.Mean(Projected.Catch),
        tally.ErrorOfMean(Projected.Catch),
        tally.Mean(Projected.Ssb),
        tally.ErrorOfMean(Projected.Ssb),
        tally.Mean(Projected.MeanF),
        tally.ErrorOfMean(Projected.MeanF),
        [.. tally.Above.Select(tally.Shares)],
        tally.Shares(tally.NotTaken));

    /// <summary>Two further rules, with Fmsy and with the levels one error higher, show what those errors do to the ABC.</summary>
    private Abc WithTables(AbcSettings settings, Projector projector)
    {
        double limit = Limit + (settings.Limit is null ? Points!.Limit.SsbSe : 0);
        double ban = Ban + (settings.Ban is null ? Points!.Ban.SsbSe : 0);
        double errorOfF = settings.GivesFmsy() ? 0 : Points!.FmsySe / Points.Msy.F;
        Policy[] policies =
        [
            .. settings.Betas.Select(beta => Rule(beta, Limit, Ban)),
            Rule(settings.Beta * (1 + (double.IsFinite(errorOfF) ? errorOfF : 0)), Limit, Ban),
            Rule(settings.Beta, limit, Math.Min(ban, limit)),
        ];
        PolicyTally[]? tallies = (projector with { KeepsErrors = true })
            .Run(policies, [new(Target), new(Limit), new(Ban)], new(projector.FirstYear, settings.Years.Last), withQuantiles: false);
        if (tallies is null) return this with { Failure = Projection.LostWork };
        BetaRow[] rows = [.. tallies.Select(RowOf)];
        if (!rows.All(row => row.Ssb.All(double.IsFinite))) return this with { Failure = "The stock grows without limit." };
        int year = settings.Years.First - projector.FirstYear;
        BetaRow chosen = rows[Array.IndexOf(settings.Betas, settings.Beta)];
        double ofPoints = rows[^2..].Sum(row => Math.Pow(row.Catch[year] - chosen.Catch[year], 2));
        return this with
        {
            Catch = chosen.Catch[year],
            Se = double.IsFinite(errorOfF) ? Math.Sqrt(Math.Pow(chosen.CatchSe[year], 2) + ofPoints) : double.NaN,
            Rows = rows[..^2],
        };

        Policy Rule(double beta, double full, double closed) => Policy.ConstantF(settings.Years.First, beta) with
        {
            Rule = new ControlRule(Limit: new Amount(closed), Target: new Amount(full), Interval: 1, MaxChange: null),
            FAtAge = Fmsy,
        };
    }
}
