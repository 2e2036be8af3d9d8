using System.Diagnostics.CodeAnalysis;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Grains;

[GrainType("study")]
internal sealed class StudyGrain(
    [PersistentState(StoredBytes.StudyName)] IPersistentState<StoredBytes> state,
    Engine engine,
    IStateStore store,
    Shutdown shutdown,
    ISiloStatusOracle membership)
    : StoringGrain(state), IStudyGrain
{
    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(2);

    /// <summary>The number of scenarios in each part so far. It is not stored: a new activation asks for the parts again.</summary>
    private readonly List<int> received = [];
    private readonly Signal ended = new(shutdown), workArrived = new(shutdown);
    private long receivedBytes;
    private Pace pace = new(AwakeClock.Now);
    private Throughput[] lastThroughput = [];
    private StoredStudy? study;
    private PartBoard? board;
    private DateTimeOffset savedAt;

    private HashSet<string> LiveSilos =>
        [.. membership.GetApproximateSiloStatuses(onlyActive: true).Keys.Select(silo => silo.Endpoint.ToString())];

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        study = Read<StoredStudy>();
        if (Stored.Integrity == Integrity.Damaged) study = StoredStudy.Unreadable(DateTimeOffset.UtcNow);
        if (Stored.Integrity == Integrity.Unchecked)
        {
            study = study?.Noting("An earlier chub stored this study without checksums, so damage to it could pass unseen.");
        }

        if (study?.State != StudyState.Running) return Task.CompletedTask;

        // After an upgrade a running study starts over, so that its results all come from one engine.
        if (study.Header.Engine != engine.Version)
        {
            study = study.Afresh(study.Parts) with { Header = study.Header with { Engine = engine.Version } };
        }

        board = new PartBoard(study);
        foreach ((string silo, int workers) in study.Silos) pace.Hear(new(silo, new SiloLoad(workers), null, 0, 0, 0), AwakeClock.Now);
        KeepListed();
        return Task.CompletedTask;
    }

    public async Task<string?> BeginAsync(StudyHeader header, Immutable<byte[]> inputs)
    {
        Submission.CheckHeader(Key, header, inputs.Value.Length, engine.Version);
        bool isSame = study?.Header == header;
        if (study?.State == StudyState.Running && !isSame)
        {
            throw new RefusedException($"Another study is running under the id {Key}. Cancel it, wait for it, or choose another id.");
        }

        if (isSame && study!.State == StudyState.Submitting) return study.Submission;
        bool isWhole = study?.State == StudyState.Finished && study.Finished.Count(tally => tally.GivenUp) == 0;
        if (isSame && (isWhole || study!.State == StudyState.Running)) return null;

        string? replaced = study?.Submission;
        string submission = Guid.NewGuid().ToString("N")[..12];
        await GrainFactory.Inputs(Key, submission).StoreAsync(inputs);
        await GrainFactory.Studies().SetAsync(Key, isOpen: false);
        var begun = new StoredStudy(
            header,
            StudyState.Submitting,
            submission,
            Parts: 0,
            FinishedParts: [],
            Totals.None,
            DateTimeOffset.UtcNow,
            Started: null,
            Ended: null);
        await SaveAsync(study?.State == StudyState.Damaged ? begun.Noting($"{study.Notices[^1]} The study was submitted again.") : begun);
        received.Clear();
        receivedBytes = 0;
        if (replaced is { Length: > 0 }) await store.EraseAsync($"{Key}/{replaced}");
        return submission;
    }

    public async Task<bool> AddPartAsync(string submission, int part, Immutable<byte[]> scenarios)
    {
        if (!IsSubmitting(submission) || (part >= 0 && part < received.Count)) return true;
        if (part != received.Count) return false;
        if (part >= study!.Header.Scenarios || receivedBytes + scenarios.Value.Length > Submission.LargestStudy)
        {
            throw new RefusedException($"The study is larger than it declared, or than {Submission.LargestStudy >> 30} GB. Split it.");
        }

        received.Add(await GrainFactory.Part(Key, submission, part).StoreAsync(scenarios));
        receivedBytes += scenarios.Value.Length;
        return true;
    }

    public async Task<bool> StartAsync(string submission)
    {
        if (!IsSubmitting(submission)) return true;
        if (received.Sum() != study!.Header.Scenarios) return false;
        await OpenAsync(study.Afresh(received.Count) with { Started = DateTimeOffset.UtcNow });
        pace = new Pace(AwakeClock.Now);
        return true;
    }

    public async Task<Assignment?> ExchangeAsync(WorkerReport report, bool wantsWork)
    {
        if (board is null)
        {
            await (study is null ? GrainFactory.Studies().RemoveAsync(Key) : GrainFactory.Studies().SetAsync(Key, isOpen: false));
            return null;
        }

        DateTimeOffset now = AwakeClock.Now;
        pace.Hear(report, now);
        if (report.Progress is { } progress && progress.Key.Split('/') is [_, var submission, var number]
            && submission == study!.Submission)
        {
            if (progress.IsLost)
            {
                await EndAsDamagedAsync($"The stored scenarios of part {number} were damaged or lost.");
                return null;
            }

            board.Hear(int.Parse(number, provider: null), progress, now);
        }

        if (board.IsFinished)
        {
            await EndAsync(board.ToStore() with { State = StudyState.Finished });
            return null;
        }

        bool hasNews = report.Progress?.IsFinished == true || pace.KnownCount > study!.Silos.Count;
        if (hasNews && now - savedAt > SaveInterval) await SaveAsync(board.ToStore() with { Silos = pace.Known });

        int units = pace.LeaseSize(board.Remaining);
        int? part = wantsWork ? board.Assign(units, now) : null;
        if (board.Remaining > 0) workArrived.Raise();
        return part is null ? null : new Assignment(study!.Submission, part.Value, units);
    }

    public Task AwaitWorkAsync() => board?.Remaining > 0 ? Task.CompletedTask : workArrived.WaitAsync(Signal.LongestWait);

    public async Task<StudyStatus?> StatusAsync(TimeSpan wait)
    {
        if (board is not null && wait > TimeSpan.Zero) await ended.WaitAsync(wait);
        if (study is null) return null;

        DateTimeOffset now = AwakeClock.Now;
        SiloProgress[] silos = pace.Silos(LiveSilos, now);
        int scenarios = Math.Max(1, study.Header.Scenarios);
        double fraction = board is null
            ? (double)study.Finished.ScenariosDone / scenarios
            : Math.Min(1, board.Fraction + pace.ShareUnderWay(silos) / scenarios);
        string? waiting = board is null ? null : store.Refusal ?? pace.WhyStill(silos, now);
        if (waiting is not null) KeepListed();
        return new StudyStatus(
            Key,
            study.Header,
            study.State,
            study.Submission,
            study.Parts,
            study.Submitted,
            study.Started,
            study.Ended,
            board?.Totals ?? study.Finished,
            fraction,
            board is null || store.Refusal is not null ? null : pace.SecondsLeft(fraction, now),
            silos,
            [.. board?.OpenParts.Take(4) ?? []],
            study.Notices,
            waiting,
            board?.LeadingParts ?? 0,
            board is null ? lastThroughput : pace.Throughput(DateTimeOffset.UtcNow - now));
    }

    /// <summary>Whole parts say at once that they have finished. The others are planned again, on their stored outcomes.</summary>
    public Task ResultsAreLostAsync(string submission) =>
        !HasFinished(submission) ? Task.CompletedTask
        : study.Header.Engine != engine.Version ? EndAsDamagedAsync("Some stored results, of another engine, were damaged or lost.")
        : OpenAsync(study.Afresh(study.Parts).Noting("Some stored results were damaged or lost, and were computed again."));

    public Task InputsAreLostAsync(string submission) =>
        HasFinished(submission) ? EndAsDamagedAsync("The stored copy of the study's files was damaged or lost.") : Task.CompletedTask;

    public Task PruneAsync() =>
        study?.State == StudyState.Finished ? Pruning.PruneAsync(GrainFactory, store, Key, study) : Task.CompletedTask;

    public Task CancelAsync() => study?.State is StudyState.Running or StudyState.Submitting
        ? EndAsync(study with { State = StudyState.Cancelled, Finished = board?.Totals ?? Totals.None })
        : Task.CompletedTask;

    public async Task DeleteAsync()
    {
        Submission.CheckId(Key);
        if (board is not null) throw new RefusedException($"Study {Key} is running. Cancel it first.");
        DeactivateOnIdle();
        await store.EraseAsync(Key);
        study = null;
        await GrainFactory.Studies().RemoveAsync(Key);
    }

    /// <summary>False if this submission has already been started, as when two clients send the same study.</summary>
    private bool IsSubmitting(string submission) =>
        study?.Submission != submission || study.State == StudyState.Cancelled
            ? throw new RefusedException("The submission was cancelled or replaced while it was being sent.")
            : study.State == StudyState.Submitting;

    [MemberNotNullWhen(true, nameof(study))]
    private bool HasFinished(string submission) => study?.State == StudyState.Finished && study.Submission == submission;

    /// <summary>If Redis loses its last writes, a study can be running again while the list has it closed.</summary>
    private void KeepListed() => GrainFactory.Studies().SetAsync(Key, isOpen: true).Ignore();

    private async Task OpenAsync(StoredStudy opened)
    {
        // Listed first: workers close a study that turns out not to be running, but would never find one that was not opened.
        await GrainFactory.Studies().SetAsync(Key, isOpen: true);
        await SaveAsync(opened with { State = StudyState.Running, Ended = null });
        board = new PartBoard(study!);
        pace.Resume(AwakeClock.Now);
    }

    private Task EndAsDamagedAsync(string why) =>
        EndAsync(study!.Noting(why) with { State = StudyState.Damaged, Finished = board?.Totals ?? study.Finished });

    private async Task EndAsync(StoredStudy last)
    {
        await SaveAsync(last with { Ended = DateTimeOffset.UtcNow });
        (board, lastThroughput) = (null, pace.Throughput(DateTimeOffset.UtcNow - AwakeClock.Now));
        ended.Raise();
        await GrainFactory.Studies().SetAsync(Key, isOpen: false);
    }

    private async Task SaveAsync(StoredStudy changed)
    {
        await WriteAsync(Codec.Encode(changed));
        (study, savedAt) = (changed, AwakeClock.Now);
    }
}
