using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>
/// Applies a rule that needs no model. Its index is the geometric mean of some, each over its mean in the reference years.
/// </summary>
internal sealed class EmpiricalManager : IManager
{
    private readonly Procedure procedure;
    private readonly TrueStocks stocks;
    private readonly Implementation implementation;
    private readonly EmpiricalRule rule;
    private readonly RuleValues values;
    private readonly CatchLimits limits;
    private readonly int window, firstRead;
    private readonly double[] logReference;
    private readonly Pack[] logIndex, ofEach;
    private Pack last, decided, isLow;

    public EmpiricalManager(Procedure procedure, TrueStocks stocks, Implementation implementation)
    {
        (this.procedure, this.stocks, this.implementation) = (procedure, stocks, implementation);
        (rule, values, last) =
            ((EmpiricalRule)procedure.Rule, procedure.ValuesIn(stocks.Population), stocks.CatchBefore(procedure.FirstYear));
        limits = new CatchLimits(values, procedure.IsFreeBelowTrigger);
        window = (int)(procedure.Find(EmpiricalRule.Years)?.Times ?? 0);
        firstRead = Math.Min(stocks.Years.First, procedure.FirstYear - procedure.Lag - window + 1);
        (logIndex, ofEach) = (new Pack[stocks.Years.Last + 1 - firstRead], new Pack[procedure.Indices.Length]);
        logReference = [.. procedure.Indices.Select(
            k => procedure.ReferenceYears!.Value.Values().Select(year => Real(k, year)).Where(double.IsFinite).Average())];
        for (int year = firstRead; year < stocks.Years.First; year++) Record(year, k => Vector512.Create(Real(k, year)));
    }

    public Ruling Advise(int year, CancellationToken cancellation)
    {
        if ((year - procedure.FirstYear) % procedure.Every == 0)
        {
            ReadOnlySpan<Pack> latest = logIndex.AsSpan(year - procedure.Lag - window + 1 - firstRead, window);
            (decided, isLow) = (rule.Advise(values, last, latest), rule.IsLow(values, latest));
        }

        last = Vector512.ConditionalSelect(
            Vector512.IsNaN(decided), limits.Capped(procedure.Fallback * last), limits.Apply(decided, last, isLow));
        return new(last, ExpectedSsb: Vector512.Create(double.NaN));
    }

    public void Observe(int year, Fishing fishing) => Record(year, k =>
        stocks.Indices().LogIndex(k, fishing.Multiple) + Vector512.Create(implementation.LogDrift(k, year - stocks.Years.First + 1)));

    private double Real(int k, int year) =>
        stocks.Origin.Stock is var real && real.Years.Contains(year)
            ? Math.Log(real.Indices[k].Values[year - real.Years.First]) : double.NaN;

    private void Record(int year, Func<int, Pack> logOf)
    {
        for (int i = 0; i < ofEach.Length; i++) ofEach[i] = logOf(procedure.Indices[i]) - Vector512.Create(logReference[i]);
        logIndex[year - firstRead] = Packs.MeanOfFinite(ofEach);
    }
}
