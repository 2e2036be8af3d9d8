using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Grains;

[GrainType("part"), CollectionAgeLimit(Minutes = 2)]
internal sealed class PartGrain(
    [PersistentState("part")] IPersistentState<StoredBytes> state, IClusterMembershipService membership, Engine engine, IStateStore store)
    : StoringGrain(state), IPartGrain
{
    /// <summary>How long new results stay in memory, for a client that is fetching them as they come.</summary>
    private static readonly TimeSpan Fresh = TimeSpan.FromSeconds(3);

    private readonly Guid activation = Guid.NewGuid();
    private Scenario[] scenarios = [];
    private LeaseBook? book;
    private Totals? finished;
    private byte[]? freshResults;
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

    public async Task<PartProgress> CompleteAsync(Guid lease, UnitResult[] results, string[] underWay)
    {
        (await OpenAsync())?.Complete(lease, results, underWay);
        return await ProgressAsync();
    }

    public Task<ScenarioProgress[]> ScenariosAsync() => Task.FromResult<ScenarioProgress[]>(book is null
        ? []
        : [.. scenarios.Select((scenario, s) =>
            new ScenarioProgress(scenario.Name, book.Plan.ProgressOf(s).Done, book.Plan.ProgressOf(s).Known))]);

    public async Task<Immutable<byte[]>> FetchAsync()
    {
        if (book is null) DeactivateOnIdle();
        return (freshResults ?? await ResultsAsync()).AsImmutable();
    }

    /// <summary>The encoded <see cref="StoredPart"/>. Empty if it, or an outcome that it draws on, is damaged or lost.</summary>
    private async Task<byte[]> ResultsAsync() => !Patchwork.IsOne(Stored.Bytes) ? Stored.Bytes : await Patchwork.JoinAsync(
        Stored.Bytes,
        async units =>
        {
            string[] keys = [.. units.Select(unit => GrainKeys.UnitKey(Key.Split('/')[0], unit))];
            return [.. keys.Zip(await store.OutcomesAsync(keys), (key, stored) => Seal.Open(key, stored).Bytes)];
        });

    /// <summary>
    /// Plans the scenarios, unless they are finished or lost. Results of another engine do not count: a study never mixes two.
    /// </summary>
    private async Task<LeaseBook?> OpenAsync()
    {
        if (book is not null || finished is not null) return book;
        StoredPart? stored = Patchwork.IsOne(Stored.Bytes) ? Codec.TryDecode<StoredPart>(await ResultsAsync()) : Read<StoredPart>();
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
            byte[] results = Codec.Encode(new StoredPart([], [.. book.Plan.Results.OfType<ScenarioResult>()], totals, engine.Version));
            await WriteAsync(Patchwork.Cut(results, book.Outcomes));
            (finished, freshResults, book, scenarios) = (totals, results, null, []);
            this.RegisterGrainTimer(LeaveAsync, Fresh, Timeout.InfiniteTimeSpan);
        }

        if (book is not null)
        {
            return new PartProgress(Key, activation, ++sequence, IsFinished: false, book.Ready, book.Plan.Share, TotalsOf(book));
        }

        if (freshResults is null) DeactivateOnIdle();
        return finished is null
            ? new PartProgress(Key, activation, ++sequence, IsFinished: false, Ready: 0, Share: 0, Totals.None, IsLost: true)
            : new PartProgress(Key, activation, ++sequence, IsFinished: true, Ready: 0, finished.ScenariosDone, finished);
    }

    private Task LeaveAsync()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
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
