using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Grains;

[GrainType("part"), CollectionAgeLimit(Minutes = 2)]
internal sealed class PartGrain(
    [PersistentState("part")] IPersistentState<StoredBytes> state, IClusterMembershipService membership, Engine engine)
    : StoringGrain(state), IPartGrain
{
    private readonly Guid activation = Guid.NewGuid();
    private Scenario[] scenarios = [];
    private LeaseBook? book;
    private Totals? finished;
    private long sequence;

    public async Task<int> StoreAsync(Immutable<byte[]> encoded)
    {
        // A large study has thousands of parts, which must not all be in memory at once.
        DeactivateOnIdle();
        Scenario[] given = Submission.CheckPart(encoded.Value);
        if (Stored.Length == 0) await WriteAsync(Codec.Encode(new StoredPart(given, [], null, null)));
        return given.Length;
    }

    public async Task<Lease> LeaseAsync(SiloAddress holder, int mostUnits)
    {
        LeaseBook? open = Open();
        open?.Reclaim(silo => membership.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Dead, DateTimeOffset.UtcNow);
        (Guid id, LeasedUnit[] units) = open?.Lease(holder, mostUnits, DateTimeOffset.UtcNow) ?? (Guid.Empty, []);
        return new Lease(id, units, await ProgressAsync());
    }

    public Task RenewAsync(Guid lease)
    {
        book?.Renew(lease, DateTimeOffset.UtcNow);
        return Task.CompletedTask;
    }

    public Task<PartProgress> CompleteAsync(Guid lease, UnitResult[] results)
    {
        Open()?.Complete(lease, results);
        return ProgressAsync();
    }

    public Task<ScenarioProgress[]> ScenariosAsync() => Task.FromResult<ScenarioProgress[]>(book is null
        ? []
        : [.. scenarios.Select((scenario, s) =>
            new ScenarioProgress(scenario.Name, book.Plan.ProgressOf(s).Done, book.Plan.ProgressOf(s).Known))]);

    public Task<Immutable<byte[]>> FetchAsync()
    {
        if (book is null) DeactivateOnIdle();
        return Task.FromResult(Stored.AsImmutable());
    }

    /// <summary>Plans the scenarios, unless they are finished. Results of another engine do not count: a study never mixes two.</summary>
    private LeaseBook? Open()
    {
        if (book is not null || finished is not null) return book;
        if (Stored.Length == 0) throw new RefusedException($"Part {Key} is not in the store. It was deleted, or the store has lost data.");

        StoredPart stored = Codec.Decode<StoredPart>(Stored);
        if (stored.Engine == engine.Version)
        {
            finished = stored.Totals;
            return null;
        }

        scenarios = [.. stored.Scenarios, .. stored.Results.Select(result => result.Scenario)];
        return book = new LeaseBook(scenarios);
    }

    /// <summary>Results are stored before the part says that it has finished.</summary>
    private async Task<PartProgress> ProgressAsync()
    {
        if (book is { Plan.IsFinished: true })
        {
            Totals totals = TotalsOf(book);
            await WriteAsync(Codec.Encode(new StoredPart([], [.. book.Plan.Results.OfType<ScenarioResult>()], totals, engine.Version)));
            (finished, book, scenarios) = (totals, null, []);
        }

        if (book is not null)
        {
            double share = scenarios.Select((_, s) => book.Plan.ProgressOf(s)).Sum(progress => (double)progress.Done / progress.Known);
            return new PartProgress(Key, activation, ++sequence, IsFinished: false, book.Ready, share, TotalsOf(book));
        }

        DeactivateOnIdle();
        return new PartProgress(Key, activation, ++sequence, IsFinished: true, 0, finished!.ScenariosDone, finished);
    }

    private static Totals TotalsOf(LeaseBook book)
    {
        ScenarioResult[] results = [.. book.Plan.Results.OfType<ScenarioResult>()];
        IEnumerable<Failure> failures =
            from result in results
            where !result.Converged || result.LostWork.Length > 0
            let reason = result.Converged ? result.LostWork[0] : $"The fit did not converge. {result.Warnings().FirstOrDefault()?.Problem}"
            select new Failure(result.Scenario.Name, result.Failure ?? reason);
        return new Totals(
            results.Length, results.Count(result => !result.Converged), book.Tallies, [.. failures.Take(Totals.MostFailures)]);
    }
}
