using System.Diagnostics;
using System.Reflection;
using System.Security.Cryptography;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Client;

/// <summary>A study's life as a client sees it. It is the same on an embedded silo and on a cluster.</summary>
/// <param name="storeNotices">What a store in this process has to say of itself.</param>
internal sealed class StudyClient(Caller caller, string id, Func<string[]>? storeNotices = null)
{
    /// <summary>How often something that the store has damaged is tried.</summary>
    private const int MostRepairs = 4;

    /// <summary>A part is cut short at this size, so that stocks with much data still make small messages.</summary>
    private const int PartBytes = 2 << 20;

    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Of the study that was submitted, or first seen. Someone else may put another study under the id at any time.</summary>
    private string? digest;

    public string Id => id;

    private IStudyGrain Study => caller.Grains.Study(id);

    /// <summary>Equal for studies whose files are equal, wherever they lie, until the engine changes.</summary>
    private static string DigestOf(IStudy study) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Codec.Encode(study.Copies().Select(input => input.Sha256).Append(study.Name).Append(Codec.EngineVersion))));

    /// <summary>
    /// The id on a cluster of a study that was given none. The same files get the same id, so running them again attaches to it.
    /// </summary>
    public static string DefaultId(IStudy study)
    {
        string letters = string.Concat(study.Name.ToLowerInvariant().Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' '));
        IEnumerable<string> words =
            letters.Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(3).Select(word => word[..Math.Min(word.Length, 12)]);
        return string.Join('-', words.Append(DigestOf(study)[..10]));
    }

    /// <exception cref="DamagedStudyException">The store has lost something that it cannot compute again.</exception>
    public static StudyStatus Finished(StudyStatus status) => status.State switch
    {
        StudyState.Finished => status,
        StudyState.Damaged or StudyState.Submitting => throw new DamagedStudyException(status),
        _ => throw new RefusedException(
            $"Study {status.Id} is {status.State.Word()}, so it has no results to fetch. "
            + $"{(status.State == StudyState.Running ? "Wait for it with chub watch." : "Submit it again.")}"),
    };

    /// <summary>False if the silos have this study already.</summary>
    public async Task<bool> SubmitAsync(IStudy study)
    {
        var header = new StudyHeader(study.Name, study.ScenarioCount, DigestOf(study), Codec.EngineVersion);
        digest = header.Digest;
        byte[] inputs = Codec.Encode(study.Copies());
        if (await caller.CallAsync(() => Study.BeginAsync(header, inputs.AsImmutable())) is not { } submission) return false;

        // The coordinator forgets how far a submission got if its silo dies, and asks for it again.
        for (int attempt = 0; attempt < 4; attempt++)
        {
            if (await TrySendAsync(study, submission)) return true;
        }

        throw new IOException("The cluster kept losing the study while it was being sent. See the silos' logs.");
    }

    public Task CancelAsync() => caller.CallAsync(Study.CancelAsync);

    /// <summary>Returns the status that it had.</summary>
    public async Task<StudyStatus> DeleteAsync()
    {
        StudyStatus last = await StatusAsync();
        await caller.CallAsync(Study.DeleteAsync);
        return last;
    }

    public Task<ScenarioProgress[]> ScenariosAsync(StudyStatus status) =>
        caller.CallAsync(() => StatusView.ScenariosAsync(caller.Grains, status));

    /// <exception cref="RefusedException">The study is gone, or another has taken its id.</exception>
    public async Task<StudyStatus> StatusAsync(TimeSpan wait = default)
    {
        StudyStatus status = await caller.CallAsync(() => Study.StatusAsync(wait))
            ?? throw new RefusedException($"There is no study {id}. See chub list for those there are.");

        // A record that cannot be read has no digest, and is repaired by submitting again.
        if (status.Header.Digest.Length == 0) return status;
        digest ??= status.Header.Digest;
        return status.Header.Digest == digest
            ? status
            : throw new RefusedException(
                $"Another study has replaced this one under the id {id}, so its results are gone. "
                + "Submit it again under an id of your own, or with no --id.");
    }

    /// <summary>The status twice a second, until the study ends.</summary>
    public async IAsyncEnumerable<StudyStatus> WatchAsync()
    {
        StudyStatus status = await StatusAsync();
        for (; status.State == StudyState.Running; status = await StatusAsync(StatusInterval)) yield return status;
        yield return status;
    }

    /// <summary>
    /// Follows a study that was submitted, and fetches its results as they come. What the store damages or loses meanwhile is submitted
    /// again.
    /// </summary>
    public async Task<FetchedRun> FinishAsync(StudyFile study, OutputFolder folder)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                var download = new Download(folder, await StatusAsync());
                StudyStatus last = await ProgressDisplay.ShowAsync(StreamAsync(download));
                return await FetchAsync(last, download.IsOf(last) ? download : new Download(folder, last));
            }
            catch (DamagedStudyException) when (attempt < MostRepairs)
            {
                await SubmitAsync(study);
            }
        }
    }

    /// <summary>Runs a study that has no output folder, and hands over its results in order.</summary>
    public async Task RunOnceAsync(IStudy study, Action<ScenarioResult> take)
    {
        await SubmitAsync(study);
        StudyStatus status = Finished(await ProgressDisplay.ShowAsync(WatchAsync()));
        for (int number = 0; number < status.Parts; number++)
        {
            (StoredPart part, status) = await PartAsync(status, number);
            foreach (ScenarioResult result in part.Results) take(result);
        }
    }

    /// <summary>Writes a finished study's output folder, all but its report.</summary>
    public Task<FetchedRun> FetchAsync(StudyStatus status, OutputFolder folder) => FetchAsync(status, new Download(folder, status));

    /// <summary>Null if the part has no results, or they are damaged.</summary>
    public async Task<StoredPart?> TryPartAsync(StudyStatus status, int part) =>
        Codec.TryDecode<StoredPart>((await caller.CallAsync(() => caller.Grains.Part(id, status.Submission, part).FetchAsync())).Value);

    /// <summary>Lets the store drop outcomes that the study no longer uses. It never fails.</summary>
    public Task PruneAsync() => caller.TidyAsync(Study.PruneAsync);

    /// <summary>As <see cref="WatchAsync"/>, and takes the finished parts meanwhile. One that is lost is left for the end.</summary>
    private async IAsyncEnumerable<StudyStatus> StreamAsync(Download download)
    {
        StudyStatus status = await StatusAsync();
        while (status.State == StudyState.Running)
        {
            yield return status;
            long began = Stopwatch.GetTimestamp();
            while (download.IsOf(status) && download.Parts < status.LeadingParts && Stopwatch.GetElapsedTime(began) < StatusInterval
                && await TryPartAsync(status, download.Parts) is { } part && part.Engine == status.Header.Engine)
            {
                download.Add(part);
            }

            status = await StatusAsync(StatusInterval - Stopwatch.GetElapsedTime(began));
        }

        yield return status;
    }

    private async Task<FetchedRun> FetchAsync(StudyStatus status, Download download)
    {
        InputCopy[] inputs = await InputsAsync(Finished(status));
        while (download.Parts < status.Parts)
        {
            (StoredPart part, status) = await PartAsync(status, download.Parts);
            if (!download.IsOf(status)) throw Replaced();
            download.Add(part);
        }

        return download.Finish(status, RecordOf(status), inputs);
    }

    private async Task<InputCopy[]> InputsAsync(StudyStatus status)
    {
        Immutable<byte[]> stored = await caller.CallAsync(() => caller.Grains.Inputs(id, status.Submission).FetchAsync());
        if (Codec.TryDecode<InputCopy[]>(stored.Value) is { } inputs) return inputs;
        await caller.CallAsync(() => Study.InputsAreLostAsync(status.Submission));
        Finished(await StatusAsync());
        throw Replaced();
    }

    /// <summary>A part's results, and the study's status after they were computed again if they had to be.</summary>
    private async Task<(StoredPart Part, StudyStatus Status)> PartAsync(StudyStatus status, int part)
    {
        string submission = status.Submission;
        for (int attempt = 0; attempt < MostRepairs; attempt++)
        {
            if (await TryPartAsync(status, part) is { } whole) return (whole, status);
            await caller.CallAsync(() => Study.ResultsAreLostAsync(submission));
            status = Finished(await ProgressDisplay.ShowAsync(WatchAsync()));
            if (status.Submission != submission) throw Replaced();
        }

        throw new IOException($"The store keeps damaging the results of study {id}. Check its disk and memory, and try again.");
    }

    private RefusedException Replaced() => new($"Study {id} was replaced while it was being fetched. Fetch it again.");

    private async Task<bool> TrySendAsync(IStudy study, string submission)
    {
        // Each part is encoded while the silo checks the last.
        Task<bool> last = Task.FromResult(true);
        foreach ((int part, byte[] scenarios) in study.Scenarios().Chunk(Submission.MostScenariosInPart).SelectMany(Encode).Index())
        {
            if (!await last) return false;
            last = caller.CallAsync(() => Study.AddPartAsync(submission, part, scenarios.AsImmutable()));
        }

        return await last && await caller.CallAsync(() => Study.StartAsync(submission));
    }

    private static IEnumerable<byte[]> Encode(Scenario[] scenarios)
    {
        byte[] encoded = Codec.Encode(scenarios);
        return encoded.Length <= PartBytes || scenarios.Length == 1
            ? [encoded]
            : scenarios.Chunk((scenarios.Length + 1) / 2).SelectMany(Encode);
    }

    private RunRecord RecordOf(StudyStatus status) => new(
        typeof(StudyClient).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion,
        status.Header.Engine,
        id,
        status.Submitted,
        status.Ended!.Value,
        Environment.MachineName,
        status.Silos.ToDictionary(silo => silo.Silo, silo => silo.Workers),
        status.Totals.Count(tally => tally.Done - tally.Reused - tally.GivenUp),
        status.Totals.Count(tally => tally.Reused),
        status.Totals.Count(tally => tally.GivenUp))
    {
        Damaged = status.Totals.Count(tally => tally.Damaged),
        Notices = [.. storeNotices?.Invoke() ?? [], .. StoreNotices.Of(status)],
    };
}
