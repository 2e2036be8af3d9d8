using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Log catch at age is normal about Baranov's less the log of any scale, with SD τ (equations 7 and 8).</summary>
internal sealed class CatchTerm(SamScope scope) : ObservationTerm(
    scope, ErrorKinds.Catch, scope.Structure.CatchErrors, firstMissingError: 0)
{
    private readonly Expr[] logScales = scope.Structure.ScaledAges is [] ? [] :
    [
        .. scope.Structure.ScaledAges.Select((_, block) => scope.Theta.Link(ParameterKind.CatchScale, block)
            * scope.Switch((data, year) => data.Settings.ScaledCatches[block].Years.Contains(data.Stock.Years.First + year))),
    ];

    protected override Expr Mean(int i) => logScales is [] ? Scope.ThisYear.LogCatch(i) : Scope.ThisYear.LogCatch(i) - LogScale(i);

    protected override double Observation(Stock stock, int i, int year) => stock.Catch[i, year];

    protected override bool IsGap(SamData data, int i, int year) => data.Gaps.InCatch(i, year);

    protected override bool IsPredicted(int i) => Scope.Structure.IsFished(i);

    private Expr LogScale(int i) =>
        Expr.Sum(logScales.Where((_, block) => Scope.Structure.ScaledAges[block].Contains(Scope.Structure.RecruitmentAge + i)));
}
