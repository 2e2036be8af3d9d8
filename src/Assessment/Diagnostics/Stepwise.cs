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
            .. fitted.Model.Regroupings(fitted).Where(r => kinds.Contains(r.Kind))
                .Select(r => (r.Change, fitted with { Model = r.Model })),
            .. kinds.Contains(ParameterKind.IndexSd) ? IndexGroups(fitted).Concat(SurveyGroups(fitted)) : [],
            .. kinds.Contains(ParameterKind.Power) ? Powers(fitted, settings) : [],
        ];
    }

    private static IEnumerable<(string, StockModel)> Powers(StockModel fitted, StepwiseSettings settings) =>
        from k in Enumerable.Range(0, fitted.IndexNames.Length).Except(settings.HeldPowers)
        let index = fitted.Stock.Indices[k]
        where fitted.Stock.SurveyOf(k).Count == 1 && !index.IsTotal && fitted.IsFreeAndAlone(new(ParameterKind.Power, k))
        select (
            index.Power is null ? $"set power[{fitted.IndexNames[k]}] to 1" : $"estimate power[{fitted.IndexNames[k]}]",
            fitted with { Stock = fitted.Stock.WithIndex(k, index with { Power = index.Power is null ? 1 : null }) });

    private static IEnumerable<int> FreeGroups(StockModel fitted) =>
        fitted.Model.Parameters(fitted.Stock).Where(p => p.Kind == ParameterKind.IndexSd && fitted.IsFreeAndAlone(p))
            .Select(p => p.Position);

    /// <summary>Within a survey by age, a run of ages that has an SD to itself is split in two, or merges with the next.</summary>
    private static IEnumerable<(string, StockModel)> SurveyGroups(StockModel fitted)
    {
        Stock stock = fitted.Stock;
        foreach ((Interval survey, string name) in stock.Surveys().Zip(fitted.SurveyNames()).Where(one => one.First.Count > 1))
        {
            Interval[] runs =
            [
                .. from number in FreeGroups(fitted)
                   let members =
                       Interval.Runs(Enumerable.Range(0, stock.Indices.Length).Where(k => stock.Indices[k].SdGroup == number)).ToArray()
                   where members is [var only] && survey.Holds(only)
                   orderby members[0].First
                   select members[0],
            ];
            foreach (Interval run in runs)
            {
                foreach (Interval old in run.Values().Skip(1).Select(k => run with { First = k }))
                {
                    string young = Ages(run with { Last = old.First - 1 });
                    yield return (
                        $"split index_sd of {name} {Ages(run)} into {young} and {Ages(old)}", Moved(old, fitted.SdGroupNames.Length) with
                        {
                            SdGroupNames = [.. fitted.SdGroupNames, $"{name}:{Ages(old)}"],
                        });
                }

                foreach (Interval next in runs.Where(next => next.First == run.Last + 1))
                {
                    yield return ($"merge index_sd of {name} {Ages(run)} and {Ages(next)}", Moved(next, stock.Indices[run.First].SdGroup));
                }
            }
        }

        string Ages(Interval run) => $"{new Interval(stock.Indices[run.First].Ages.First, stock.Indices[run.Last].Ages.First)}";

        StockModel Moved(Interval run, int group) => fitted with
        {
            Stock = stock with
            {
                Indices = [.. stock.Indices.Select((index, k) => run.Contains(k) ? index with { SdGroup = group } : index)],
            },
        };
    }

    /// <summary>Two groups merge, or one index leaves its group. A group keeps its number, so a fixed SD stays with its indices.</summary>
    private static IEnumerable<(string, StockModel)> IndexGroups(StockModel fitted)
    {
        Stock stock = fitted.Stock;
        string[] names = fitted.SdGroupNames;
        int[] free = [.. FreeGroups(fitted).Where(group => MembersOf(group).All(k => stock.SurveyOf(k).Count == 1))];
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
