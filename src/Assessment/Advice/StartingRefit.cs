using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Advice;

/// <summary>A bootstrap refit as the start of some replicates.</summary>
/// <param name="Parameters">In the fit's order.</param>
/// <param name="Numbers">Null, as is F, for a VPA, whose states follow from its parameters.</param>
internal sealed record StartingRefit(double[] Parameters, AgeYearTable? Numbers = null, AgeYearTable? F = null)
{
    public FurtherStates Further { get; init; } = FurtherStates.None;

    /// <summary>
    /// Each refit's states and parameters, moved so that their medians are the fit's: the refits' own bias is no uncertainty. The SDs
    /// stay those of the fit. A SAM's states are smoother than a real stock, so the refits' process SDs would understate the risk.
    /// </summary>
    public static StartingRefit[] CentredOn(Estimates fit, StartingRefit[] refits)
    {
        double[] shifts = [.. fit.Parameters.Select((p, i) => p.Parameter.Link(p.Value) - p.Parameter.Link(Median(r => r.Parameters[i])))];
        double[]? nFactors = refits[0].Numbers is null ? null : Factors(fit.Numbers, refit => refit.Numbers!);
        double[]? fFactors = refits[0].F is null ? null : Factors(fit.F, refit => refit.F!);
        double[][] fleetFactors = [.. fit.Further.FleetF.Select((own, f) => Factors(own, refit => refit.Further.FleetF[f]))];
        double[][] biologyFactors =
            [.. fit.Further.Biology.Select((own, i) => Factors(own.Values, refit => refit.Further.Biology[i].Values))];
        return [.. refits.Select(Centred)];

        StartingRefit Centred(StartingRefit refit)
        {
            AgeYearTable[] fleetF = [.. refit.Further.FleetF.Zip(fleetFactors, (own, by) => Scaled(own, by)!)];
            return new(
                [.. fit.Parameters.Select((p, i) => Moved(p, refit.Parameters[i], shifts[i]))],
                Scaled(refit.Numbers, nFactors),
                fleetF is [] ? Scaled(refit.F, fFactors) : AgeYearTable.Sum(fleetF))
            {
                Further = new(fleetF, [.. refit.Further.Biology.Zip(biologyFactors, ScaledBiology)]),
            };
        }

        static TrueTable ScaledBiology(TrueTable own, double[] by) =>
            own with { Values = Scaled(own.Values, by)!.Map(value => own.Table == BiologyTable.Maturity ? Math.Min(value, 1) : value) };

        double Median(Func<StartingRefit, double> valueOf) => Quantiles.Of(refits.Select(valueOf), 0.5)[0];

        double[] Factors(AgeYearTable fitted, Func<StartingRefit, AgeYearTable> tableOf) =>
            [.. fitted.Values.Select((value, i) => Median(refit => tableOf(refit).Values[i]) is > 0 and var median ? value / median : 1)];

        static double Moved(ParameterValue fitted, double refitted, double shift)
        {
            Parameter parameter = fitted.Parameter;
            double moved = parameter.Clamp(parameter.InverseLink(parameter.Link(refitted) + shift));
            return parameter.IsSd || !double.IsFinite(moved) ? fitted.Value : moved;
        }

        static AgeYearTable? Scaled(AgeYearTable? table, double[]? by) =>
            table is null ? null : table with { Values = [.. table.Values.Zip(by!, (value, factor) => value * factor)] };
    }

    public Estimates Estimates(Stock stock, FittableModel model, Estimates fit)
    {
        ParameterValue[] values = [.. fit.Parameters.Zip(Parameters, (p, value) => p with { Value = value })];
        return model is VpaSettings vpa ? vpa.At(stock, values) : new Estimates(values, Numbers!, F!) { Further = Further };
    }
}
