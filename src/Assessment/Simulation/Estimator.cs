using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>An estimation model: a scenario's model and assumptions, to be fitted to another's observations.</summary>
/// <param name="Indices">The position of each of its indices among the operating model's.</param>
/// <param name="Reference">Null if it makes no reference points.</param>
internal sealed record Estimator(Stock Stock, ModelSettings Model, int[] Indices, ReferenceSettings? Reference)
{
    /// <summary>A VPA's λ is chosen once, on the real data. Null until then, and if there is none to choose.</summary>
    public static Estimator? Of(Scenario estimation, Scenario operating, Questions questions)
    {
        if (estimation.Model is VpaSettings { Lambda: null })
        {
            (LambdaSearch search, bool waits) = questions.Within(() => LambdaSearch.Of(estimation, questions));
            if (waits || search.Chosen is not { } lambda) return null;
            estimation = LambdaSearch.With(estimation, lambda);
        }

        int[] indices = [.. estimation.IndexNames.Select(name => Array.IndexOf(operating.IndexNames, name))];
        return new Estimator(estimation.Stock, estimation.Model, indices, estimation.Advice?.Reference);
    }

    /// <summary>One of its own stocks, with the operating model's observations in the cells where it has any.</summary>
    public Stock Seeing(Stock own, Stock observed) => own with
    {
        Catch = own.Catch with { Values = Seen(own.Catch.Values, observed.Catch.Values) },
        Indices = [.. own.Indices.Zip(Indices, (index, k) => index with { Values = Seen(index.Values, observed.Indices[k].Values) })],
    };

    /// <summary>A stock that has collapsed to nothing, or grown beyond all numbers, cannot be observed.</summary>
    private static double[] Seen(double[] own, double[] observed) =>
        [.. own.Zip(observed, (real, value) => !double.IsNaN(real) && value is > 1e-150 and < 1e150 ? value : double.NaN)];

    /// <summary>Null unless the fit converges. Data that lack a whole age or index are not a stock that can be fitted.</summary>
    public static Fit? Converged(ModelSettings model, Stock stock, FitStart start, CancellationToken cancellation) =>
        stock.Catch.Rows().Count(row => row.Any(double.IsFinite)) >= Limits.FewestAges
        && model.FitTo(stock, start, cancellation) is { Convergence.Converged: true } fit
            ? fit
            : null;
}
