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
        Stock s = scenario.Stock;
        int years = s.Years.Count;
        Stock stock = new(
            s.Ages,
            s.Years with { Last = s.Years.First + copies * years - 1 },
            [new Fleet(Repeat(s.Catch))],
            Repeat(s.Weight),
            Repeat(s.Maturity),
            Repeat(s.NaturalMortality),
            [
                .. s.Indices
                    .Select(index => index with { Values = [.. Enumerable.Repeat(index.Values, copies).SelectMany(values => values)] }),
            ]);
        fitter = new SamFitter(stock, (SamSettings)scenario.Model, CancellationToken.None);
        double[] start = fitter.Start.Point();
        (points, gradient) = ([start, [.. start.Select(x => x + 0.02)]], new double[start.Length]);

        AgeYearTable Repeat(AgeYearTable table) => AgeYearTable.From(table.Ages, copies * years, (age, year) => table[age, year % years]);
    }

    public void Run()
    {
        if (!double.IsFinite(fitter.Objective.Evaluate(points[turn++ % 2], gradient, accuracy: 1e-8)))
        {
            throw new InvalidOperationException("The evaluation failed.");
        }
    }

    public void Dispose() => fitter.Dispose();
}
