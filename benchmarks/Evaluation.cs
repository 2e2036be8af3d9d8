using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>One likelihood and gradient as a search meets it: every parameter has moved by 0.02, so the mode must be found again.</summary>
internal sealed class Evaluation : IDisposable
{
    private readonly SamFitter fitter;
    private readonly double[][] points;
    private readonly double[] gradient;
    private int turn;

    /// <param name="copies">How many times the scenario's years are laid end to end.</param>
    public Evaluation(Scenario scenario, int copies)
    {
        fitter = new SamFitter(Repeated(scenario.Stock, copies), (SamSettings)scenario.Model, CancellationToken.None);
        double[] start = fitter.Start.Point();
        (points, gradient) = ([start, [.. start.Select(x => x + 0.02)]], new double[start.Length]);
    }

    public static Stock Repeated(Stock stock, int copies) => stock.Spliced(
        stock.Years with { Last = stock.Years.First + copies * stock.Years.Count - 1 },
        stock,
        (own, _) => [.. Enumerable.Repeat(own, copies).SelectMany(values => values)]);

    public void Run()
    {
        if (!double.IsFinite(fitter.Objective.Evaluate(points[turn++ % 2], gradient, accuracy: 1e-8)))
        {
            throw new InvalidOperationException("The evaluation failed.");
        }
    }

    public void Dispose() => fitter.Dispose();
}
