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
        await GrainFactory.ScenariosOf(Key).StoreAsync(encoded);
        return given.Length;
    }

    public async Task<Lease> LeaseAsync(SiloAddress holder, int mostUnits)
    {
        LeaseBook? open = await OpenAsync();
        open?.Reclaim(silo => membership.CurrentSnapshot.GetSiloStatus(silo) == SiloStatus.Dead, AwakeClock.Now);
        (Guid id, LeasedUnit[] units) = open?.Lease(holder, mostUnits, AwakeClock.Now) ?? (Guid.Empty, []);
        return new Lease(id, units, await ProgressAsync());
    }

    public Task RenewAsync(Guid lease)
    {
        book?.Renew(lease, AwakeClock.Now);
        return Task.CompletedTask;
    }

    public async Task<PartProgress> CompleteAsync(Guid lease, UnitResult[] results)
    {
        (await OpenAsync())?.Complete(lease, results);
        return await ProgressAsync();
    }

    public Task<ScenarioProgress[]> ScenariosAsync() => Task.FromResult<ScenarioProgress[]>(book is null
        ? []
        : [.. scenarios.Select((scenario, s) =>
            new ScenarioProgress(scenario.Name, book.Plan.ProgressOf(s).Done, book.Plan.ProgressOf(s).Known))]);

    public Task<Immutable<byte[]>> FetchAsync()
    {
        if (book is null) DeactivateOnIdle();
        return Task.FromResult(Stored.Bytes.AsImmutable());
    }

    /// <summary>
    /// Plans the scenarios, unless they are finished or lost. Results of another engine do not count: a study never mixes two.
    /// </summary>
    private async Task<LeaseBook?> OpenAsync()
    {
        if (book is not null || finished is not null) return book;
        StoredPart? stored = Read<StoredPart>();
        if (stored?.Engine == engine.Version)
        {
            finished = stored.Totals;
            return null;
        }

        scenarios = stored is not null
            ? [.. stored.Scenarios, .. stored.Results.Select(result => result.Scenario)]
            : Codec.TryDecode<Scenario[]>((await GrainFactory.ScenariosOf(Key).FetchAsync()).Value) ?? [];
        return book = scenarios.Length > 0 ? new LeaseBook(scenarios) : null;
    }

    /// <summary>Results are stored before the part says that it has finished.</summary>
    private async Task<PartProgress> ProgressAsync()
    {
        if (book is { Plan.IsFinished: true })
        {
            Totals totals = TotalsOf(book);
            await GrainFactory.UnitsOf(Key).StoreAsync(Codec.Encode(book.Planned).AsImmutable());
            await WriteAsync(Codec.Encode(new StoredPart([], [.. book.Plan.Results.OfType<ScenarioResult>()], totals, engine.Version)));
            finished = totals;
            book = null;
            scenarios = [];
        }

        if (book is not null)
        {
            double share = scenarios.Select((_, s) => book.Plan.ProgressOf(s)).Sum(progress => (double)progress.Done / progress.Known);
            return new PartProgress(Key, activation, ++sequence, IsFinished: false, book.Ready, share, TotalsOf(book));
        }

        DeactivateOnIdle();
        return finished is null
            ? new PartProgress(Key, activation, ++sequence, IsFinished: false, Ready: 0, Share: 0, Totals.None, IsLost: true)
            : new PartProgress(Key, activation, ++sequence, IsFinished: true, Ready: 0, finished.ScenariosDone, finished);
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
