using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <param name="Parameter">Null for a multiplier on natural mortality.</param>
/// <param name="Points">One for each value; null where the refit did not converge.</param>
internal sealed record ProfileResult(Parameter? Parameter, double[] Values, FitSummary?[] Points);

/// <summary>Refits with one parameter, or a multiplier on M, held at each of some values.</summary>
internal static class Profile
{
    public static ProfileResult Of(StockModel fitted, Fit fit, ProfileSettings settings, OutcomeRequests requests)
    {
        double[] values = settings.Values.Length > 0 ? settings.Values : Spread(settings, fit);
        return new ProfileResult(settings.Parameter, values, [.. values.Select(value =>
        {
            (Stock stock, FittableModel model) = Holding(fitted.Stock, fitted.Model, settings.Parameter, value);
            return requests.Summaries(new SummaryUnit(WorkKind.Profile, stock, model, [FitStart.Near(fit)]))[0];
        })]);
    }

    private static (Stock, FittableModel) Holding(Stock stock, FittableModel model, Parameter? parameter, double value) => parameter switch
    {
        null => (
            stock with
            {
                NaturalMortality = stock.NaturalMortality with { Values = [.. stock.NaturalMortality.Values.Select(m => m * value)] },
            },
            model),
        { Kind: ParameterKind.Power, Position: var k } => (stock.WithIndex(k, stock.Indices[k] with { Power = value }), model),
        { } other => (stock, model.Fixing(new ParameterValue(other, value))),
    };

    /// <summary>
    /// A multiplier on M runs from 0.5 to 1.5. A parameter runs 2.5 standard errors each way on its link scale, but at most 5; one at a
    /// boundary, which has none, runs from there to a moderate value.
    /// </summary>
    private static double[] Spread(ProfileSettings settings, Fit fit)
    {
        IEnumerable<double> shares = Enumerable.Range(0, settings.Points).Select(i => i / (settings.Points - 1.0));
        if (settings.Parameter is not { } parameter) return [.. shares.Select(share => 0.5 + share)];

        ParameterEstimate p = fit[parameter];
        if (p.Status is ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary)
        {
            double moderate = parameter.Kind == ParameterKind.Beta ? 1 / fit[SeriesKind.Ssb].Estimate.Average() : 0.5;
            return [.. shares.Select(share => p.Estimate * (1 - share) + moderate * share).Select(parameter.Clamp).Order()];
        }

        if (p.Estimate <= 0) return [.. shares.Select(share => p.Estimate + (5 * share - 2.5) * p.Se)]; // A VPA's power can be.
        double reach = p.Se > 0 ? Math.Min(2.5 * p.Se / parameter.InverseLinkSlope(p.Estimate), 5) : 1;
        return [.. shares.Select(share => parameter.Clamp(parameter.InverseLink(parameter.Link(p.Estimate) + (2 * share - 1) * reach)))];
    }
}
