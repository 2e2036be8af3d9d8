using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>An estimation model: a scenario's model and assumptions, to be fitted to another's observations.</summary>
/// <param name="Indices">The position of each of its indices among the operating model's.</param>
/// <param name="Reference">Null if it makes no reference points.</param>
internal sealed record EstimationModel(Stock Stock, FittableModel Model, int[] Indices, ReferenceSettings? Reference)
{
    /// <summary>The tables that the operating model observes with error, and of which this one has the same real values.</summary>
    public BiologyTable[] Measured { get; init; } = [];

    /// <summary>A VPA's λ is chosen once, on the real data. There is no estimator until then, nor if there is none to choose.</summary>
    public static (EstimationModel? Model, string? WhyNot) Of(EstimationScenario estimation, StockModel operating, OutcomeRequests requests)
    {
        (StockModel? ready, string? whyNot) = LambdaSearch.Settle(estimation, estimation.Diagnostics, requests);
        if (ready is null) return (null, whyNot);
        int[] indices = [.. ready.IndexNames.Select(name => Array.IndexOf(operating.IndexNames, name))];
        BiologyTable[] measured =
        [
            .. ((operating.Model as SamSettings)?.Biology ?? []).Select(model => model.Table)
                .Where(table => ready.Stock.TableOf(table).Values.SequenceEqual(operating.Stock.TableOf(table).Values)),
        ];
        return (new EstimationModel(ready.Stock, ready.Model, indices, estimation.Advice?.Reference) { Measured = measured }, null);
    }

    /// <summary>One of its own stocks, with the operating model's observations in the cells where it has any.</summary>
    /// <remarks>A model of one fleet sees the total of all.</remarks>
    public Stock Seeing(Stock own, Stock observed) =>
        Measured.Aggregate(own, (stock, table) => stock.With(table, observed.TableOf(table))) with
        {
            Fleets = [.. own.Fleets.Zip(own.Fleets.Length == 1 ? [observed.AllFleets] : observed.Fleets, Seen)],
            Tags = own.Tags is null ? null : observed.Tags,
            Indices = [.. own.Indices.Zip(Indices, (index, k) => index with { Values = Seen(index.Values, observed.Indices[k].Values) })],
        };

    private static Fleet Seen(Fleet own, Fleet observed)
    {
        AgeYearTable seen = own.Positive with { Values = Seen(own.Positive.Values, observed.Positive.Values) };
        return own with { Reported = own.ZerosAreIdle ? seen.Zip(own.Reported, (value, real) => real == 0 ? 0 : value) : seen };
    }

    /// <summary>A stock that has collapsed to nothing, or grown beyond all numbers, cannot be observed.</summary>
    private static double[] Seen(double[] own, double[] observed) =>
        [.. own.Zip(observed, (real, value) => !double.IsNaN(real) && value is > 1e-150 and < 1e150 ? value : double.NaN)];

    public static bool CanBeAssessed(Stock data, int lastCatchYear) =>
        data.Catch.Rows().Count(row => row.Any(double.IsFinite)) >= Limits.FewestAges && data.LastCatchYear == lastCatchYear;

    /// <summary>A fit that converged, or else why there is none.</summary>
    /// <param name="lastCatchYear">The year up to which the data should have catches.</param>
    public static (Fit? Fit, FailedFit? Failure) Assess(
        FittableModel model, Stock data, int lastCatchYear, FitStart start, CancellationToken cancellation)
    {
        if (!CanBeAssessed(data, lastCatchYear))
        {
            return (null, FailedFit.Because("The simulated stock had died out, and left no catch to observe."));
        }

        Fit? fit = model.FitTo(data, start, cancellation);
        return fit is { Convergence.Converged: true } ? (fit, null) : (null, new FailedFit(fit, fit is null ? model.WhyNoFit(data) : null));
    }
}
