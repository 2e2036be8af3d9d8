using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>A λ that was tried. It can be chosen only if its fit and all its peels converged.</summary>
/// <param name="MohnRho">For each of <see cref="Retrospective.Quantities"/>, over the peels that converged.</param>
internal sealed record LambdaTrial(double Lambda, bool Converged, double Objective, int PeelsUsed, double[] MohnRho)
{
    public double RhoOfMeanF => MohnRho[^1];
}

/// <summary>Chooses the λ with the smallest absolute Mohn's rho of mean F (equation 8 of the NPFC's 2020 paper).</summary>
/// <param name="Trials">In rising order of λ.</param>
/// <param name="Chosen">Null if none could be.</param>
internal sealed record LambdaSearch(LambdaTrial[] Trials, int Peels, double? Chosen)
{
    public const int UsualPeels = 5;

    public const string NoneConverged =
        "No λ from 0 to 0.9 gave a fit whose peels all converged. Set model.lambda to a number to see why, or simplify the indices.";

    /// <summary>Whether the choice has no usable neighbour on one side, so that rho might be smaller still beyond it.</summary>
    public bool IsOnEdge => Chosen is { } lambda && Trials.Count(t => t.PeelsUsed == Peels && Math.Abs(t.Lambda - lambda) < 0.015) < 3;

    /// <summary>Tries 0 to 0.9 in steps of 0.1, and then steps of 0.01 between the neighbours of the best.</summary>
    public static LambdaSearch Of(Scenario scenario, Questions questions)
    {
        int peels = Math.Min(UsualPeels, Retrospective.MostPeels(scenario.Stock));
        scenario = scenario with { Diagnostics = scenario.Diagnostics with { Retrospective = peels } };
        LambdaTrial[] trials = [.. Enumerable.Range(0, 10).Select(tenths => Try(10 * tenths))];
        if (!questions.IsWaiting && Best() is { } coarse)
        {
            IEnumerable<int> fine =
                Enumerable.Range((int)Math.Round(100 * coarse) - 9, 19).Where(percent => percent > 0 && percent % 10 != 0);
            trials = [.. trials.Concat(fine.Select(Try)).OrderBy(trial => trial.Lambda)];
        }

        return new LambdaSearch(trials, peels, Best());

        double? Best() => trials.Where(trial => trial.PeelsUsed == peels).MinBy(trial => Math.Abs(trial.RhoOfMeanF))?.Lambda;

        LambdaTrial Try(int percent)
        {
            Scenario tried = With(scenario, percent / 100.0);
            Fit? fit = questions.ConvergedFit(new FitUnit(WorkKind.Lambda, tried.Stock, tried.Model, FitStart.Default)).Fit;
            Refit[] refits = fit is null
                ? []
                : [.. Enumerable.Range(1, peels).Select(k => Refit.Of(questions.ConvergedFit(Retrospective.UnitOf(tried, fit, k))))];
            int terminal = tried.Stock.LastCatchYear - tried.Stock.Years.First;
            return new LambdaTrial(
                percent / 100.0,
                fit is not null,
                fit?.Objective ?? double.NaN,
                refits.Count(refit => refit.Converged),
                [
                    .. Retrospective.Quantities.Select(
                        kind => Retrospective.Rho(refits.Index().Where(peel => peel.Item.Converged).Select(peel =>
                    (peel.Item.Series[(int)kind].Estimate[terminal - 1 - peel.Index], fit![kind].Estimate[terminal - 1 - peel.Index]))))]);
        }
    }

    public static Scenario With(Scenario scenario, double lambda) =>
        scenario with { Model = (VpaSettings)scenario.Model with { Lambda = lambda } };
}
