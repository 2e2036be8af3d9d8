using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>For each observation of a vulnerable index, which F state has the largest F × catch share.</summary>
/// <remarks>
/// The maximum in equation 15 is a kink, at which Newton's method cycles and the Laplace approximation jumps. So the model takes
/// log max as Σ π·log(F × share), with weights π that are data, and the fitter moves π until it agrees with the states. Usually one
/// weight is then 1, and the likelihood is that of the branch that holds. Where the mode lies on the kink itself, two states tie and
/// share the weight, which is the condition for a minimum of the kinked density.
/// </remarks>
internal sealed class SelectivityPeaks
{
    /// <summary>How far a state with any weight may lie below the maximum, in log F.</summary>
    public const double Tolerance = 1e-5;

    private readonly Stock stock;
    private readonly SamStructure structure;
    private readonly SortedDictionary<(int Index, int Year), Peak> peaks = [];

    /// <summary>Puts each peak where the given states have it.</summary>
    public SelectivityPeaks(Stock stock, SamStructure structure, double[] states)
    {
        this.stock = stock;
        this.structure = structure;
        foreach ((int k, AbundanceIndex index) in stock.Indices.Index().Where(pair => pair.Item.Measures == IndexMeasure.Vulnerable))
        {
            foreach (int year in index.ObservedYears())
            {
                var shares = new double[structure.FStates];
                foreach ((int age, int state) in structure.FStateOfAge.Index().Where(pair => structure.IsFished(pair.Index)))
                {
                    shares[state] = Math.Max(shares[state], stock.CatchShare(index, age, year));
                }

                Peak peak = peaks[(k, year)] = new Peak(year, [.. shares.Select(share => Math.Log(share))]);
                peak.MoveTo(Enumerable.Range(0, shares.Length).MaxBy(state => Height(peak, state, states)));
            }
        }
    }

    public double Weight(int index, int year, int state) => peaks[(index, year)].Weights[state];

    /// <summary>Σ π·log share.</summary>
    public double LogShare(int index, int year) => peaks[(index, year)].Mean(state => peaks[(index, year)].LogShares[state]);

    public IndexYear[] Ties() =>
        [.. peaks.Where(pair => pair.Value.Weights.Max() < 1)
            .Select(pair => new IndexYear(pair.Key.Index, stock.Years.First + pair.Key.Year))];

    /// <summary>The furthest that any state with weight lies below its maximum.</summary>
    public double LargestGap(double[] states) => peaks.Values.Select(peak => Gap(peak, states).Size).DefaultIfEmpty().Max();

    /// <summary>
    /// Moves weight from the lowest state that has any to the highest, more gently each time that the direction reverses.
    /// </summary>
    public void Adjust(double[] states)
    {
        foreach (Peak peak in peaks.Values)
        {
            (int from, int to, double size) = Gap(peak, states);
            if (size <= Tolerance / 10) continue;

            peak.Pace = Math.Min(peak.Pace * (peak.LastGainer == from ? 0.5 : 1.2), 1e6);
            peak.LastGainer = to;
            double moved = Math.Min(peak.Weights[from], peak.Pace * size);
            peak.Weights[from] -= moved;
            peak.Weights[to] += moved;
            if (peak.Weights.Count(weight => weight > 0) == 1) peak.MoveTo(to);
        }
    }

    /// <summary>
    /// The states that come within a margin of a peak without holding it, closest first: another optimum may have its peak there.
    /// </summary>
    public (int Index, int Year, int State)[] RunnersUp(double[] states, double margin) =>
    [
        .. from pair in peaks
           let top = pair.Value.Mean(state => Height(pair.Value, state, states))
           from state in Enumerable.Range(0, structure.FStates)
           let shortfall = top - Height(pair.Value, state, states)
           where pair.Value.Weights[state] == 0 && shortfall < margin
           orderby shortfall
           select (pair.Key.Index, pair.Key.Year, state),
    ];

    public void MoveTo(int index, int year, int state) => peaks[(index, year)].MoveTo(state);

    public double GapAt(int index, int year, double[] states) => Gap(peaks[(index, year)], states).Size;

    public double[][] Save() => [.. peaks.Values.Select(peak => peak.Weights.ToArray())];

    public void Restore(double[][] saved)
    {
        foreach ((Peak peak, double[] weights) in peaks.Values.Zip(saved)) weights.CopyTo(peak.Weights, 0);
    }

    private (int From, int To, double Size) Gap(Peak peak, double[] states)
    {
        IEnumerable<int> all = Enumerable.Range(0, structure.FStates);
        int from = all.Where(state => peak.Weights[state] > 0).MinBy(state => Height(peak, state, states));
        int to = all.MaxBy(state => Height(peak, state, states));
        return (from, to, Height(peak, to, states) - Height(peak, from, states));
    }

    /// <summary>log(F × share).</summary>
    private double Height(Peak peak, int state, double[] states) =>
        states[structure.Layout.In(peak.Year, structure.Layout.OfF(state))] + peak.LogShares[state];

    private sealed class Peak(int year, double[] logShares)
    {
        public int Year => year;

        public double[] LogShares => logShares;

        public double[] Weights { get; } = new double[logShares.Length];

        /// <summary>Weight moved per unit of gap.</summary>
        public double Pace { get; set; } = 100;

        public int LastGainer { get; set; } = -1;

        public void MoveTo(int state)
        {
            Array.Clear(Weights);
            Weights[state] = 1;
        }

        public double Mean(Func<int, double> of) => Weights.Select((weight, state) => weight > 0 ? weight * of(state) : 0).Sum();
    }
}
