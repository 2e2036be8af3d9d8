using System.Reflection;
using System.Security.Cryptography;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Results;
using ChubMackerel.Formats.Studies;
using ChubMackerel.Grains.Abstractions;
using Orleans.Concurrency;

namespace ChubMackerel.Client;

/// <summary>A study's life as a client sees it. It is the same on an embedded silo and on a cluster.</summary>
internal sealed class StudyClient(IGrainFactory grains, string id, CancellationToken cancellation)
{
    /// <summary>A part is cut short at this size, so that stocks with much data still make small messages.</summary>
    private const int PartBytes = 2 << 20;

    private IStudyGrain Study => grains.Study(id);

    /// <summary>Equal for studies whose files are equal, wherever they lie.</summary>
    public static string DigestOf(StudyFile study) =>
        Convert.ToHexStringLower(SHA256.HashData(Codec.Encode(study.Files.Copies().Select(input => input.Sha256).Append(study.Name))));

    /// <summary>False if the silos have this study already.</summary>
    public async Task<bool> SubmitAsync(StudyFile study)
    {
        var header = new StudyHeader(study.Name, study.ScenarioCount, DigestOf(study), Codec.EngineVersion);
        byte[] inputs = Codec.Encode(study.Files.Copies());
        if (await CallAsync(() => Study.BeginAsync(header, inputs.AsImmutable())) is not { } submission) return false;

        foreach ((int part, byte[] scenarios) in study.Scenarios().Chunk(Submission.MostScenariosInPart).SelectMany(Encode).Index())
        {
            await CallAsync(() => Study.AddPartAsync(submission, part, scenarios.AsImmutable()));
        }

        await CallAsync(() => Study.StartAsync(submission));
        return true;
    }

    public async Task<StudyStatus> StatusAsync(TimeSpan wait = default) =>
        await CallAsync(() => Study.StatusAsync(wait)) ?? throw new RefusedException($"There is no study {id}.");

    /// <summary>The status a few times a second, until the study ends.</summary>
    public async IAsyncEnumerable<StudyStatus> WatchAsync()
    {
        StudyStatus status = await StatusAsync();
        for (; status.State == StudyState.Running; status = await StatusAsync(TimeSpan.FromMilliseconds(250))) yield return status;
        yield return status;
    }

    /// <summary>Writes a finished study's output folder.</summary>
    public async Task<Summary> FetchAsync(StudyStatus status, OutputFolder folder)
    {
        if (status.State != StudyState.Finished) throw new RefusedException($"Study {id} is {status.State.ToString().ToLowerInvariant()}, so it has no results to fetch.");

        var writer = new RunWriter(folder, status.Header.Name);
        var summary = new Summary(status);
        for (int part = 0; part < status.Parts; part++)
        {
            Immutable<byte[]> stored = await CallAsync(() => grains.Part(id, status.Submission, part).FetchAsync());
            foreach (ScenarioResult result in Codec.Decode<StoredPart>(stored.Value).Results)
            {
                writer.Add(result);
                summary.Add(result);
            }
        }

        if (summary.Scenarios != status.Header.Scenarios) throw new InvalidDataException($"The store has lost some results of study {id}. Delete it and submit it again.");
        Immutable<byte[]> inputs = await CallAsync(() => grains.Inputs(id, status.Submission).FetchAsync());
        writer.Finish(RecordOf(status), Codec.Decode<InputCopy[]>(inputs.Value));
        return summary;
    }

    private static IEnumerable<byte[]> Encode(Scenario[] scenarios)
    {
        byte[] encoded = Codec.Encode(scenarios);
        return encoded.Length <= PartBytes || scenarios.Length == 1 ? [encoded] : scenarios.Chunk((scenarios.Length + 1) / 2).SelectMany(Encode);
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
        status.Totals.Count(tally => tally.GivenUp));

    private Task CallAsync(Func<Task> call) => call().WaitAsync(cancellation);

    private Task<T> CallAsync<T>(Func<Task<T>> call) => call().WaitAsync(cancellation);
}
