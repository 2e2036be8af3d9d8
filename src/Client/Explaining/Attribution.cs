using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Bridging;
using ChubMackerel.Formats.Records;
using ChubMackerel.Numerics.Summaries;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Results;

namespace ChubMackerel.Client.Explaining;

/// <summary>The refits between two runs of one scenario, and what they say of the change.</summary>
internal sealed class Attribution
{
    /// <summary>What the refits of the two ends do not repeat.</summary>
    public const string Remainder = "the program or its search";

    /// <summary>A smaller change, relative to its size, is rounding.</summary>
    private const double Negligible = 1e-7;

    private readonly Bridge bridge;
    private readonly int year;
    private readonly int[][][]? orders;
    private readonly Headline a, b;
    private readonly string[] advice;
    private readonly ulong[] sets;
    private readonly Dictionary<ulong, Headline> fitted = [];

    /// <param name="ordersWanted">How many, if they are sampled.</param>
    public Attribution(Bridge bridge, ScenarioResults inA, ScenarioResults inB, int year, int? ordersWanted)
    {
        (this.bridge, this.year, orders) = (bridge, year, bridge.SampleOfOrders(ordersWanted));
        (a, b) = (Headline.Of(inA, year), Headline.Of(inB, year));
        advice = [.. a.Advice.Keys.Where(key => double.IsFinite(a.Advice[key] + b.Advice.At(key)))];
        sets = bridge.SetsToFit(orders);
    }

    public IEnumerable<Scenario> Scenarios => sets.Select(set => bridge[set].Scenario!);

    public bool IsWaiting => fitted.Count < sets.Length;

    /// <summary>The result of the next of its <see cref="Scenarios"/>.</summary>
    public void Add(ScenarioResult result) => fitted[sets[fitted.Count]] = Headline.Of(FitRecords.Of(result), year);

    public Explanation Explain()
    {
        string[] causes = bridge.Causes;
        Shapley ssb = Shared(of => Math.Log(of.Ssb)), f = Shared(of => Math.Log(of.MeanF));
        Shapley[] advised = [.. advice.Select(key => Shared(of => of.Advice.At(key)))];
        List<CauseShare> shares =
            [.. causes.Select((cause, i) => new CauseShare(cause, Each(of => of.Shares[i]), Each(of => of.Errors[i])))];
        List<(string Cause, Headline After)> path =
            [("A", a), .. causes.Zip(Shapley.SetsAlong(Enumerable.Range(0, causes.Length)).Select(At))];
        var notes = new List<string>(bridge.Notes);
        if (!AreSame(a, At(0)) || !AreSame(b, At(bridge.All)))
        {
            Change whole = Between(a, b), refitted = Between(At(0), At(bridge.All));
            shares.Add(new(Remainder, Combined(whole, refitted, (x, y) => x - y), Each(_ => 0)));
            if (!AreSame(a, At(0))) path.Insert(1, (Remainder, At(0)));
            if (!AreSame(b, At(bridge.All))) path.Add((Remainder, b));
            notes.Add("A refit does not repeat its run: another release made the run, or its jitter found another optimum.");
        }

        if (ssb.Orders == 0) notes.Add("Every order passes through a refit that did not converge, so only the bridge can be given.");
        return new(
            year,
            Between(a, b),
            orders is not null,
            ssb.Orders,
            sets.Length,
            [.. shares.Where(share => share.Cause != Hybrids.OtherData || !IsNone(share.Share))],
            [.. Steps(path).Where(step => step.Cause != Hybrids.OtherData || !IsNone(step.Change))],
            [.. sets.Where(set => At(set).Failure is not null)
                .Select(set => new FailedRefit([.. causes.Where((_, i) => (set >> i & 1) == 1)], At(set).Failure!))],
            [.. notes]);

        Change Each(Func<Shapley, double> part) => new(part(ssb), part(f), new(advice.Zip(advised.Select(part))));
    }

    private static Change Combined(Change x, Change y, Func<double, double, double> both) => new(
        both(x.SsbLogRatio, y.SsbLogRatio),
        both(x.MeanFLogRatio, y.MeanFLogRatio),
        new(x.Advice.Select(one => (one.Key, both(one.Value, y.Advice[one.Key])))));

    private Headline At(ulong set) => fitted.GetValueOrDefault(set) ?? Headline.Failed(bridge[set].Refusal ?? "It was not fitted.");

    private Shapley Shared(Func<Headline, double> measure) => orders is null
        ? Shapley.OverAll(bridge.Causes.Length, set => measure(At(set)))
        : Shapley.OverSample(bridge.Causes.Length, orders, set => measure(At(set)));

    private Change Between(Headline from, Headline to) => new(
        Math.Log(to.Ssb / from.Ssb),
        Math.Log(to.MeanF / from.MeanF),
        new(advice.Select(key => (key, to.Advice.At(key) - from.Advice.At(key)))));

    private bool AreSame(Headline one, Headline other) => IsNone(Between(one, other));

    /// <summary>Mean F has no ratio in a closed year.</summary>
    private bool IsNone(Change change) => Math.Abs(change.SsbLogRatio) <= Negligible && !(Math.Abs(change.MeanFLogRatio) > Negligible)
        && change.Advice.All(one => Math.Abs(one.Value) <= Negligible * (Math.Abs(a.Advice[one.Key]) + Math.Abs(b.Advice[one.Key])));

    private IEnumerable<BridgeStep> Steps(IEnumerable<(string Cause, Headline After)> path)
    {
        Headline last = a;
        foreach ((string cause, Headline after) in path)
        {
            Named<double> advised = new(advice.Select(key => (key, after.Advice.At(key))));
            yield return new(cause, after.Failure is null, after.Failure, after.Ssb, after.MeanF, advised, Between(last, after));
            if (after.Failure is null) last = after;
        }
    }
}
