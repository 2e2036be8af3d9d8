using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>A fit or a peel that failed under some λ.</summary>
/// <param name="LastCatchYear">The peel's, or the scenario's if its own fit failed.</param>
internal sealed record FailedRefit(int LastCatchYear, string Failure, Warning[] Diagnosis);

/// <summary>A λ that was tried.</summary>
/// <param name="MohnRho">For each of <see cref="Retrospective.Quantities"/>, over the peels that converged.</param>
internal sealed record LambdaTrial(double Lambda, bool Converged, double Objective, int PeelsUsed, double[] MohnRho)
{
    public FailedRefit[] Failures { get; init; } = [];

    public double RhoOfMeanF => MohnRho[^1];

    /// <summary>Equal for trials whose rhos are over the same peels, and so compare.</summary>
    public (int, string) PeelSet => (PeelsUsed, string.Join(' ', Failures.Select(failed => failed.LastCatchYear)));
}

/// <summary>Chooses the λ with the smallest absolute Mohn's rho of mean F (equation 8 of the NPFC's 2020 paper).</summary>
/// <param name="Trials">In rising order of λ.</param>
/// <param name="Chosen">Null if none could be.</param>
internal sealed record LambdaSearch(LambdaTrial[] Trials, int Peels, double? Chosen)
{
    public const int UsualPeels = 5;

    public LambdaTrial? ChosenTrial => Array.Find(Trials, trial => trial.Lambda == Chosen);

    /// <summary>Whether the choice has no usable neighbour on one side, so that rho might be smaller still beyond it.</summary>
    public bool IsOnEdge =>
        ChosenTrial is { } chosen && Trials.Count(t => t.PeelSet == chosen.PeelSet && Math.Abs(t.Lambda - chosen.Lambda) < 0.015) < 3;

    /// <summary>Tries 0 to 0.9 in steps of 0.1, and then steps of 0.01 between the neighbours of the best.</summary>
    public static LambdaSearch Of(StockModel fitted, DiagnosticSettings settings, OutcomeRequests requests)
    {
        int peels = Math.Min(UsualPeels, Retrospective.MostPeels(fitted.Stock));
        LambdaTrial[] trials = [.. Enumerable.Range(0, 10).Select(tenths => Try(10 * tenths))];
        if (!requests.IsWaiting && Best(trials, peels) is { } coarse)
        {
            IEnumerable<int> fine =
                Enumerable.Range((int)Math.Round(100 * coarse) - 9, 19).Where(percent => percent > 0 && percent % 10 != 0);
            trials = [.. trials.Concat(fine.Select(Try)).OrderBy(trial => trial.Lambda)];
        }

        return new LambdaSearch(trials, peels, Best(trials, peels));

        LambdaTrial Try(int percent) => TrialOf(With(fitted, percent / 100.0), settings, percent / 100.0, peels, requests);
    }

    /// <summary>The fitted with its λ chosen, if that is left to be done. Null until then, and if there is none to choose.</summary>
    public static (StockModel? Ready, string? WhyNot) Settle(StockModel fitted, DiagnosticSettings settings, OutcomeRequests requests)
    {
        if (fitted.Model is not VpaSettings { Lambda: null }) return (fitted, null);
        (LambdaSearch search, bool waits) = requests.Within(() => Of(fitted, settings, requests));
        return !waits && search.Chosen is { } lambda ? (With(fitted, lambda), null) : (null, search.WhyNone());
    }

    public static StockModel With(StockModel fitted, double lambda) =>
        fitted with { Model = (VpaSettings)fitted.Model with { Lambda = lambda } };

    /// <summary>Names the refit that failed most often, with the diagnosis and cure of one such failure.</summary>
    public string WhyNone()
    {
        const string none = "No λ from 0 to 0.9 gave a fit with at least half of its peels.";
        FailedRefit[]? commonest = Trials.SelectMany(trial => trial.Failures).GroupBy(failed => failed.LastCatchYear)
            .MaxBy(failures => failures.Count())?.ToArray();
        if (commonest is null) return none;
        FailedRefit typical = commonest[commonest.Length / 2];
        return $"{none} The fit to {typical.LastCatchYear} failed under {commonest.Length} of {Trials.Length}. {typical.Failure} "
            + (typical.Diagnosis.FirstOrDefault()?.Cure ?? "Simplify the indices, or set model.lambda to a number.");
    }

    /// <summary>
    /// Rhos compare only over the same peels. Those are all of them if any λ has all. Otherwise they are the most that any λ has, at least
    /// half, and among equally many the ones that the most values of λ have.
    /// </summary>
    private static double? Best(LambdaTrial[] trials, int peels) => trials
        .Where(trial => trial.Converged && 2 * trial.PeelsUsed >= peels)
        .GroupBy(trial => trial.PeelSet)
        .MaxBy(alike => (alike.First().PeelsUsed, alike.Count()))
        ?.MinBy(trial => Math.Abs(trial.RhoOfMeanF))!.Lambda;

    private static LambdaTrial TrialOf(StockModel tried, DiagnosticSettings settings, double lambda, int peels, OutcomeRequests requests)
    {
        var failures = new List<FailedRefit>();
        Fit? full = Converged(new FitUnit(WorkKind.Lambda, tried.Stock, tried.Model, FitStart.Default));
        var compared = new List<(Fit Peel, int Year)>();
        for (int k = 1; k <= peels && full is not null; k++)
        {
            FitUnit unit = Retrospective.UnitOf(tried, settings, full, k);
            if (Converged(unit) is { } peel) compared.Add((peel, unit.Stock.LastCatchYear - unit.Stock.Years.First));
        }

        double[] rhos =
        [
            .. Retrospective.Quantities.Select(
                kind => Retrospective.Rho(compared.Select(pair => (pair.Peel[kind].Estimate[pair.Year], full![kind].Estimate[pair.Year])))),
        ];
        return new LambdaTrial(lambda, full is not null, full?.Objective ?? double.NaN, compared.Count, rhos) { Failures = [.. failures] };

        Fit? Converged(FitUnit unit)
        {
            Attempt attempt = requests.ConvergedFit(unit, tried);
            if (attempt.Fit is null) failures.Add(new FailedRefit(unit.Stock.LastCatchYear, attempt.Failure ?? "", attempt.Diagnosis));
            return attempt.Fit;
        }
    }
}
