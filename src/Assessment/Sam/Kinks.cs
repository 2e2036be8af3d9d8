using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// Which branch holds at each kink of the model: for each observation of a vulnerable index, which F state has the largest F × catch
/// share; and for each year of a hockey stick, whether SSB or the break is the lesser.
/// </summary>
/// <remarks>
/// At a kink Newton's method cycles and the Laplace approximation jumps. So the model takes the highest of some heights as Σ π·height,
/// with weights π that are data, and the fitter moves π until it agrees with the estimates. Usually one weight is then 1, and the
/// likelihood is that of the branch that holds. Where the optimum lies on the kink itself, two branches tie and share the weight, which is
/// the condition for a minimum of the kinked density.
/// </remarks>
internal sealed class Kinks
{
    /// <summary>How far a branch with any weight may lie below the highest, on the log scale.</summary>
    public const double Tolerance = 1e-5;

    private readonly Stock stock;
    private readonly SamStructure structure;
    private readonly double logTypicalSsb;
    private readonly SortedDictionary<(int Index, int Year), Kink> kinks = [];

    /// <summary>Puts each weight where a point has it.</summary>
    /// <param name="at">Without parameters, it has the kinks of the indices only.</param>
    /// <param name="logTypicalSsb">That about which the break is searched.</param>
    public Kinks(Stock stock, SamStructure structure, WarmStart at, double logTypicalSsb = 0)
    {
        this.stock = stock;
        this.structure = structure;
        this.logTypicalSsb = logTypicalSsb;
        foreach ((int k, AbundanceIndex index) in stock.Indices.Index().Where(pair => pair.Item.Measures == IndexMeasure.Vulnerable))
        {
            FleetStructure fleet = structure.Fleets[index.Fleet ?? 0];
            foreach (int year in Enumerable.Range(0, stock.Years.Count).Where(year => index.IsObserved(year) || Gaps.AreStates(index)))
            {
                var shares = new double[fleet.States];
                foreach ((int age, int state) in fleet.StateOfAge.Index().Where(pair => fleet.IsFished(pair.Index)))
                {
                    shares[state] = Math.Max(shares[state], stock.CatchShare(index, age, year));
                }

                kinks[(k, year)] = new Kink([.. shares.Select(share => Math.Log(share))]);
            }
        }

        int spawningYears = structure.Curve == CurveShape.HockeyStick && at.Parameters is not [] ? stock.Years.Count - stock.Ages.First : 0;
        for (int year = 0; year < spawningYears; year++) kinks[(IndexYear.OfBreak, year)] = new Kink([0, 0]);
        Place(at);
    }

    public int Count => kinks.Count;

    public double Weight(int index, int year, int state) => kinks[(index, year)].Weights[state];

    /// <summary>Σ π·log share.</summary>
    public double LogShare(int index, int year) => kinks[(index, year)].Mean(kinks[(index, year)].LogShares);

    /// <summary>1 for a year whose SSB is below the hockey stick's break, and 0 for one above.</summary>
    public double BelowBreak(int year) => kinks.GetValueOrDefault((IndexYear.OfBreak, year))?.Weights[0] ?? 0;

    public IndexYear[] Ties() =>
        [.. kinks.Where(pair => pair.Value.Weights.Max() < 1)
            .Select(pair => new IndexYear(pair.Key.Index, stock.Years.First + pair.Key.Year))];

    /// <summary>Gives all the weight of each kink to its highest branch.</summary>
    public void Place(WarmStart at)
    {
        foreach ((Kink kink, double[] heights) in Heights(at)) kink.MoveTo(kink.Gap(heights).To);
    }

    /// <summary>The furthest that any branch with weight lies below its highest.</summary>
    public double LargestGap(WarmStart at) => Heights(at).Select(one => one.Kink.Gap(one.Heights).Size).DefaultIfEmpty().Max();

    /// <summary>
    /// Moves weight from the lowest branch that has any to the highest, more gently each time that the direction reverses.
    /// </summary>
    public void Adjust(WarmStart at)
    {
        foreach ((Kink kink, double[] heights) in Heights(at))
        {
            (int from, int to, double size) = kink.Gap(heights);
            if (size <= Tolerance / 10) continue;
            kink.Pace = Math.Min(kink.Pace * (kink.LastGainer == from ? 0.5 : 1.2), 1e6);
            kink.LastGainer = to;

            double moved = Math.Min(kink.Weights[from], kink.Pace * size);
            kink.Weights[from] -= moved;
            kink.Weights[to] += moved;
            if (kink.Weights.Count(weight => weight > 0) == 1) kink.MoveTo(to);
        }
    }

    /// <summary>
    /// The branches that come within a margin of the highest without holding it, closest first: another optimum may have one.
    /// </summary>
    public (int Index, int Year, int Branch)[] RunnersUp(WarmStart at, double margin) =>
    [
        .. from one in kinks.Keys.Zip(Heights(at), (key, kink) => (key.Index, key.Year, kink.Kink, kink.Heights))
           from branch in Enumerable.Range(0, one.Heights.Length)
           let shortfall = one.Kink.Mean(one.Heights) - one.Heights[branch]
           where one.Kink.Weights[branch] == 0 && shortfall < margin
           orderby shortfall
           select (one.Index, one.Year, branch),
    ];

    public void MoveTo(int index, int year, int branch) => kinks[(index, year)].MoveTo(branch);

    public double GapAt(int index, int year, WarmStart at) =>
        kinks[(index, year)].Gap(Heights(at).First(one => one.Kink == kinks[(index, year)]).Heights).Size;

    public double[][] Save() => [.. kinks.Values.Select(kink => kink.Weights.ToArray())];

    public void Restore(double[][] saved)
    {
        foreach ((Kink kink, double[] weights) in kinks.Values.Zip(saved)) weights.CopyTo(kink.Weights, 0);
    }

    /// <summary>log(F × share) of each state; or −log SSB and −log β, of which the higher is the lesser.</summary>
    private IEnumerable<(Kink Kink, double[] Heights)> Heights(WarmStart at)
    {
        Estimates? tables = kinks.ContainsKey((IndexYear.OfBreak, 0)) ? structure.TablesOf(at.States, stock.Years.Count) : null;
        Stock? shown = tables?.Showing(stock);
        foreach (((int index, int year), Kink kink) in kinks)
        {
            if (index == IndexYear.OfBreak)
            {
                double logBreak = at.Parameters[structure.Parameters().IndexOf(new Parameter(ParameterKind.Break))] + logTypicalSsb;
                yield return (kink, [-Math.Log(shown!.Ssb(year, tables!.Numbers, tables.F)), -logBreak]);
                continue;
            }

            int first = structure.Layout.In(year, structure.Layout.OfF(structure.Fleets[structure.Indices[index].Fleet].FirstState));
            yield return (kink, [.. kink.LogShares.Select((logShare, state) => at.States[first + state] + logShare)]);
        }
    }

    private sealed class Kink(double[] logShares)
    {
        public double[] LogShares => logShares;

        public double[] Weights { get; } = [1, .. new double[logShares.Length - 1]];

        /// <summary>Weight moved per unit of gap.</summary>
        public double Pace { get; set; } = 100;

        public int LastGainer { get; set; } = -1;

        public void MoveTo(int branch)
        {
            Array.Clear(Weights);
            Weights[branch] = 1;
        }

        public double Mean(double[] values) => Weights.Select((weight, branch) => weight > 0 ? weight * values[branch] : 0).Sum();

        /// <summary>From the lowest branch that has any weight to the highest.</summary>
        public (int From, int To, double Size) Gap(double[] heights)
        {
            IEnumerable<int> all = Enumerable.Range(0, heights.Length);
            (int from, int to) =
                (all.Where(branch => Weights[branch] > 0).MinBy(branch => heights[branch]), all.MaxBy(branch => heights[branch]));
            return (from, to, heights[to] - heights[from]);
        }
    }
}
