using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>A model that was tried. Step 0 is the scenario's own. The nll and AIC are NaN if it did not converge.</summary>
internal sealed record Candidate(int Step, string Change, double Nll, double Aic, bool Chosen);

/// <param name="Chosen">The fitted with the settings that were chosen.</param>
/// <param name="Settled">False if the steps ran out while AIC was still falling.</param>
internal sealed record StepwiseResult(Candidate[] Candidates, StockModel Chosen, bool Settled);

/// <summary>
/// Selection by AIC of the SD groups and of the powers to estimate. Each step tries every single change to the model so far, and
/// takes the one that lowers AIC most.
/// </summary>
internal static class Stepwise
{
    private const int MostSteps = 50;

    /// <summary>A smaller fall in AIC is rounding.</summary>
    private const double LeastGain = 1e-3;

    public static StepwiseResult Of(StockModel fitted, StepwiseSettings settings, Fit fit, OutcomeRequests requests)
    {
        List<Candidate> table = [new(0, "the scenario's own settings", fit.Nll, fit.Aic, Chosen: true)];
        double aic = fit.Aic;
        for (int step = 1; step <= MostSteps; step++)
        {
            (string Change, StockModel Changed)[] changes = [.. Neighbours(fitted, settings)];
            FitSummary?[] fits =
            [
                .. changes.Select(
                    c => requests.Summaries(
                        new SummaryUnit(WorkKind.Stepwise, c.Changed.Stock, c.Changed.Model, [FitStart.Default]))[0]),
            ];
            int best = Enumerable.Range(0, fits.Length).Where(i => fits[i]?.Aic < aic - LeastGain).OrderBy(i => fits[i]!.Aic)
                .FirstOrDefault(-1);
            table.AddRange(
                changes.Select((c, i) => new Candidate(step, c.Change, fits[i]?.Nll ?? double.NaN, fits[i]?.Aic ?? double.NaN, i == best)));
            if (best < 0 || requests.IsWaiting) return new StepwiseResult([.. table], fitted, Settled: true);
            fitted = changes[best].Changed;
            aic = fits[best]!.Aic;
        }

        return new StepwiseResult([.. table], fitted, Settled: false);
    }

    private static IEnumerable<(string, StockModel)> Neighbours(StockModel fitted, StepwiseSettings settings)
    {
        ParameterKind[] kinds = settings.Kinds;
        return
        [
            .. fitted.Model.Regroupings(fitted.Stock).Where(r => kinds.Contains(r.Kind))
                .Select(r => (r.Change, fitted with { Model = r.Model })),
            .. kinds.Contains(ParameterKind.IndexSd) ? IndexGroups(fitted) : [],
            .. kinds.Contains(ParameterKind.Power) ? Powers(fitted, settings) : [],
        ];
    }

    private static IEnumerable<(string, StockModel)> Powers(StockModel fitted, StepwiseSettings settings) =>
        from k in Enumerable.Range(0, fitted.IndexNames.Length).Except(settings.HeldPowers)
        let index = fitted.Stock.Indices[k]
        select (
            index.Power is null ? $"set power[{fitted.IndexNames[k]}] to 1" : $"estimate power[{fitted.IndexNames[k]}]",
            fitted with { Stock = fitted.Stock.WithIndex(k, index with { Power = index.Power is null ? 1 : null }) });

    /// <summary>Two groups merge, or one index leaves its group. A group keeps its number, so a fixed SD stays with its indices.</summary>
    private static IEnumerable<(string, StockModel)> IndexGroups(StockModel fitted)
    {
        Stock stock = fitted.Stock;
        string[] names = fitted.SdGroupNames;
        int[] free = [.. fitted.Model.EstimatedParameters(stock).Where(p => p.Kind == ParameterKind.IndexSd).Select(p => p.Position)];
        foreach (int group in free)
        {
            int[] members = MembersOf(group);
            foreach (int other in free.Where(other => other > group))
            {
                AbundanceIndex[] merged =
                    [.. stock.Indices.Select(index => index.SdGroup == other ? index with { SdGroup = group } : index)];
                yield return (
                    $"merge index_sd of {Listed(members)} with {Listed(MembersOf(other))}",
                    fitted with { Stock = stock with { Indices = merged } });
            }

            // Of a pair, either leaving is the same change.
            foreach (int k in members.Skip(members.Length <= 2 ? 1 : 0))
            {
                string name = fitted.IndexNames[k];
                while (stock.Indices.Any(index => names[index.SdGroup] == name)) name += "-own";
                Stock split = stock.WithIndex(k, stock.Indices[k] with { SdGroup = names.Length });
                yield return (
                    $"give {fitted.IndexNames[k]} its own index_sd", fitted with { Stock = split, SdGroupNames = [.. names, name] });
            }
        }

        int[] MembersOf(int group) => [.. Enumerable.Range(0, stock.Indices.Length).Where(k => stock.Indices[k].SdGroup == group)];

        string Listed(int[] members) => string.Join(", ", members.Select(k => fitted.IndexNames[k]));
    }
}
