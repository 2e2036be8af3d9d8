using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A run of some values on random numbers that played no part in finding them.</summary>
internal sealed record Confirmation(RuleValue[] Values, long Seed, Performance Performance);

/// <param name="Searched">What the search gave for the values of the last confirmation.</param>
/// <param name="IsMet">Whether the last confirmation's risk is at most two Monte Carlo errors above the target.</param>
internal sealed record Tuning(Performance Searched, Confirmation[] Confirmations, bool IsMet);

/// <summary>Each cell of a procedure's grid; null for one whose values make no rule, or name a point that does not exist.</summary>
/// <param name="Own">In the scenario's own operating model.</param>
/// <param name="Pooled">Over the reference set.</param>
internal sealed record GridResult(Performance?[] Own, Performance?[] Pooled)
{
    /// <summary>The cell with the highest catch among those within a risk, if there is one.</summary>
    public int? Best(double riskMax) => Enumerable.Range(0, Pooled.Length).Where(cell => Pooled[cell]?.RiskMax.Mean <= riskMax)
        .OrderByDescending(cell => Pooled[cell]!.MeanCatch.Mean).Cast<int?>().FirstOrDefault();

    /// <summary>Those that no other cell beats in catch without more risk, from the safest up.</summary>
    public IEnumerable<int> Front()
    {
        double most = double.NegativeInfinity;
        foreach (int cell in Enumerable.Range(0, Pooled.Length).Where(cell => Pooled[cell]?.RiskMax.Mean >= 0)
            .OrderBy(cell => Pooled[cell]!.RiskMax.Mean).ThenByDescending(cell => Pooled[cell]!.MeanCatch.Mean))
        {
            if (Pooled[cell]!.MeanCatch.Mean <= most) continue;
            most = Pooled[cell]!.MeanCatch.Mean;
            yield return cell;
        }
    }
}

/// <summary>Searches the values of a procedure over the reference set. All the values of a search meet the same random numbers.</summary>
/// <remarks>
/// An assessed procedure is searched by its short cut, which can be off. If the real assessment then gives a risk more than two Monte Carlo
/// errors from the target, the values are corrected and confirmed again, on other random numbers.
/// </remarks>
/// <param name="own">In the scenario's own operating model.</param>
internal sealed class Tuner(NamedProcedure named, Trials own, Trials[] set)
{
    private const int MostConfirmations = 3;

    /// <summary>The search begins with the stated value times these powers of 2.</summary>
    private static readonly Interval Ladder = new(-7, 3);

    private readonly ClosedLoopSettings settings = own.Arena.Settings;

    private TuningGoal Goal => named.Goal!;

    private Yardstick Yardstick => field ??= new(
        settings.PeriodsTo(own.Arena.LastYear).Single(period => period.Name == (named.Goal?.Period ?? ClosedLoopSettings.AllYears)),
        settings.Levels().Single(level => level.Name == (named.Goal?.Level ?? ClosedLoopSettings.OfRisk)));

    /// <summary>
    /// A grid without a goal has the study's own random numbers, and the real assessment unless a short cut is asked for.
    /// </summary>
    public Tried<GridResult> Grid()
    {
        RuleValue[][] cells = [.. named.Cells()];
        Tried<Performance>[] mine = [.. cells.Select(cell => Over([own], trials => Search(trials, cell)))],
        pooled = [.. cells.Select(Search)];
        string? failure = mine.Concat(pooled).Any(one => one.Failure?.EndsWith(Projection.LostWork, StringComparison.Ordinal) == true)
            ? Projection.LostWork
            : pooled.All(one => one.Value is null) ? pooled[0].Failure
            : null;
        return failure is null ? new GridResult([.. mine.Select(one => one.Value)], [.. pooled.Select(one => one.Value)])
            : new Tried<GridResult>(null, failure);
    }

    /// <param name="grid">
    /// If given, its cell with the highest catch that is safe is chosen. Otherwise the largest value that is safe is.
    /// </param>
    public Tried<Tuning> Tune(GridResult? grid)
    {
        var confirmations = new List<Confirmation>();
        Tried<RuleValue[]> next = grid is null ? Largest(Goal.RiskMax) : Safest(grid, Goal.RiskMax);
        while (true)
        {
            if (next.Value is not { } values) return new(null, next.Failure);
            int round = confirmations.Count;
            Tried<Performance> searched = Search(values),
            confirmed = Over(set, trials => trials.Confirm(values, ToConfirm(trials, round), Yardstick));
            if ((searched.Failure ?? confirmed.Failure) is { } failure) return new(null, failure);
            confirmations.Add(new(values, ToConfirm(own, round).Seed, confirmed.Value!));
            double risk = confirmed.Value!.RiskMax.Mean, off = (risk - Goal.RiskMax) / Goal.ErrorOf(settings.Replicates);
            var tuning = new Tuning(searched.Value!, [.. confirmations], IsMet: off <= 2);
            bool isOff = off > 2 || (off < -2 && grid is null);
            if (!isOff || named.Assessor is null || named.IsShortCut || confirmations.Count == MostConfirmations) return tuning;
            next = grid is null ? Corrected(values[0], risk) : Safest(grid, searched.Value!.RiskMax.Mean * Goal.RiskMax / risk);
            bool isAwaited = next.Failure?.EndsWith(Projection.LostWork, StringComparison.Ordinal) == true;
            if (!isAwaited && (next.Value is null || next.Value.SequenceEqual(values))) return tuning;
        }
    }

    private static Tried<Performance> Over(Trials[] models, Func<Trials, Tried<Tally>> judge)
    {
        Tried<Tally>[] each = [.. models.Select(judge)];
        return Array.FindIndex(each, one => one.Value is null) is >= 0 and var i
            ? new Tried<Performance>(null, models.Length > 1 ? $"In scenario {models[i].Arena.Name}: {each[i].Failure}" : each[i].Failure)
            : Performance.Of([.. models.Zip(each, (model, one) => (models.Length > 1 ? model.Arena.Weight : 1, one.Value!))]);
    }

    /// <summary>Numbers of three significant digits are counted in order, 900 to a power of ten.</summary>
    private static int StepOf(double value)
    {
        string[] parts = $"{value:0.00e0}".Replace(".", "").Split('e');
        return 900 * int.Parse(parts[1], provider: null) + int.Parse(parts[0], provider: null) - 100;
    }

    /// <summary>The very double that a study would give by writing that number.</summary>
    private static double ValueAt(int step)
    {
        int power = (int)Math.Floor(step / 900.0);
        return double.Parse($"{step - 900 * power + 100}e{power - 2}", provider: null);
    }

    /// <summary>The first has the study's own random numbers, as the other procedures do.</summary>
    private Sample ToConfirm(Trials trials, int round) =>
        new(round == 0 ? trials.Arena.Fitted.Seed : trials.SeedFor("confirmation", round), settings.Replicates, named.IsShortCut);

    private Tried<Performance> Search(RuleValue[] values) => Over(set, trials => Search(trials, values));

    private Tried<Tally> Search(Trials trials, RuleValue[] values) => trials.Judge(
        values,
        named.Goal is null
            ? ToConfirm(trials, round: 0) : new(trials.SeedFor("tuning"), Goal.Replicates, IsShortCut: named.Assessor is not null),
        Yardstick);

    private RuleValue[] At(double value) => [new(named.Procedure.Tuned().Key, new(value, named.Procedure.Tuned().Amount.Of))];

    private Tried<RuleValue[]> Safest(GridResult grid, double riskMax) => grid.Best(riskMax) is { } cell
        ? named.Cells().ElementAt(cell)
        : new Tried<RuleValue[]>(null, $"No cell of its grid has a risk_max of at most {riskMax}. Widen the grid.");

    /// <summary>
    /// The real assessment has a risk at one value that the short cut has at another, so the short cut's answer moves by their ratio.
    /// </summary>
    private Tried<RuleValue[]> Corrected(RuleValue confirmed, double risk) =>
        Largest(risk).Then(alike => Largest(Goal.RiskMax).Then<RuleValue[]>(
        answer => At(ValueAt(StepOf(answer[0].Amount.Times * confirmed.Amount.Times / alike[0].Amount.Times)))));

    /// <summary>To three digits, and below the first value that is not safe.</summary>
    private Tried<RuleValue[]> Largest(double riskMax)
    {
        RuleValue stated = named.Procedure.Tuned();
        RuleParameter parameter = named.Procedure.Parameters().First(one => one.Key == stated.Key);
        double most = parameter.Quantity == RuleQuantity.Catch && stated.Amount.Of is null ? double.MaxValue : parameter.Bounds.Highest;
        int[] steps = [.. Ladder.Values().Select(power => StepOf(Math.Min(most, Math.ScaleB(stated.Amount.Times, power)))).Distinct()];
        (int? safe, int? tooHigh) = (null, null);
        while (steps is not [])
        {
            Tried<Performance>[] tried = [.. steps.Select(step => Search(At(ValueAt(step))))];
            if (Array.Find(tried, one => one.Value is null).Failure is { } failure) return new(null, failure);
            if (double.IsNaN(tried[0].Value!.RiskMax.Mean)) return new(null, $"{Yardstick.Level.Ssb.Of} does not exist for this fit.");
            int passed = tried.TakeWhile(one => one.Value!.RiskMax.Mean <= riskMax).Count();
            (safe, tooHigh) = (passed > 0 ? steps[passed - 1] : safe, passed < steps.Length ? steps[passed] : tooHigh);
            if (safe is not { } low)
            {
                return new(
                    null, $"Even at {stated.Key} = {At(ValueAt(steps[0]))[0].Amount}, risk_max is {tried[0].Value!.RiskMax.Mean:g3}. Tune "
                        + "to a later period, or to a lower level.");
            }

            if (tooHigh is not { } high)
            {
                return new(null, $"No {stated.Key} up to {At(ValueAt(low))[0].Amount} takes risk_max above {riskMax}. State a higher one.");
            }
            steps = [.. Enumerable.Range(1, 6).Select(i => low + (high - low) * i / 7).Distinct().Where(step => step > low)];
        }

        return At(ValueAt(safe!.Value));
    }
}
