using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A fleet's log catch at age is normal about Baranov's less the log of any scale, with SD τ (equations 7 and 8).</summary>
internal class CatchTerm(SamScope scope, SourceStructure source) : ObservationTerm(scope, source)
{
    private Expr[] LogScales => field ??=
    [
        .. Scope.Structure.ScaledAges.Select((_, block) => Scope.Theta.Link(ParameterKind.CatchScale, block)
            * Scope.Switch((data, year) => data.Settings.ScaledCatches[block].Years.Contains(data.Stock.Years.First + year))),
    ];

    public static ObservationTerm Of(SamScope scope, SourceStructure source) =>
        source.SumOf is [] ? new CatchTerm(scope, source) : new SummedCatchTerm(scope, source);

    protected override Expr Mean(int i) => Scope.ThisYear.LogCatch(Source.Number, i) - (Scope.Structure.ScaledAges is [] ? 0 : LogScale(i));

    protected override double Observation(Stock stock, int i, int year) => stock.Fleets[Source.Number].Positive[i, year];

    protected override bool IsGap(SamData data, int i, int year) => data.Gaps.InCatch(Source.Number, i, year);

    protected override bool IsPredicted(int i) => Scope.Structure.Fleets[Source.Number].IsFished(i);

    private Expr LogScale(int i) =>
        Expr.Sum(LogScales.Where((_, block) => Scope.Structure.ScaledAges[block].Contains(Scope.Structure.RecruitmentAge + i)));
}

/// <summary>
/// The catch of some fleets together, which has no scale. With s a member's share of it, its errors have the covariance Σ s[a]·s[b]·Σ[a,b]
/// over the members, each with its own Σ before any weights.
/// </summary>
internal sealed class SummedCatchTerm(SamScope scope, SourceStructure source) : CatchTerm(scope, source)
{
    protected override Expr Mean(int i) => Expr.Log(Total(i));

    protected override bool IsPredicted(int i) => Members(i).Any();

    /// <summary>Not used: the covariance is whole.</summary>
    protected override Expr LogSd(int i, Expr mean, Expr on) => 0;

    protected override Expr Covariance(Observed one, Observed other) => Expr.Sum(
        from fleet in Members(one.Row).Intersect(Members(other.Row))
        let errors = new SourceErrors(Scope, Scope.Structure.Catches[fleet])
        select Spread(fleet, errors, one.Row) * Spread(fleet, errors, other.Row) * errors.Modelled(one.Row, other.Row));

    private IEnumerable<int> Members(int age) => Source.SumOf.Where(fleet => Scope.Structure.Fleets[fleet].IsFished(age));

    private Expr Total(int age) => Expr.Sum(Members(age).Select(fleet => Expr.Exp(Scope.ThisYear.LogCatch(fleet, age))));

    /// <summary>A member's share of the catch, which is its share of F, times its SD.</summary>
    private Expr Spread(int fleet, SourceErrors errors, int age) =>
        Expr.Exp(errors.BaseLogSd(age)) * (Scope.ThisYear.F(fleet, age) / Expr.Sum(Members(age).Select(one => Scope.ThisYear.F(one, age))));
}
