using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The numbers and F of a VPA that was made elsewhere. It has no parameters here, and cannot be made again.</summary>
internal sealed record FinishedVpa(AgeYearTable Numbers, AgeYearTable F, CatchEquation CatchEquation) : AnnualModel
{
    public override Models Kind => Models.FinishedVpa;

    public override bool HasCurve => false;

    public override CatchEquation Equation => CatchEquation;

    public override string WhyNoErrors => "a finished VPA is only its numbers and F";

    public Fit AsFit(Stock stock) => VpaSeries.WithoutErrors(stock, CatchEquation, Numbers, F, parameters: []);

    /// <summary>The catch in numbers that follows from N, F and M.</summary>
    public AgeYearTable ImpliedCatch(Stock stock) => AgeYearTable.From(
        F.Ages, F.Years, (age, year) => Numbers[age, year] * CatchEquation.ShareCaught(F[age, year], stock.NaturalMortality[age, year]));

    public override ProcessModel ProcessOf(Stock stock, Estimates estimates) => new(null, new double[stock.Ages.Count], 0);
}
