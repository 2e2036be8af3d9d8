using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>
/// Coordinates one study, keyed by its id. The scenarios are held in parts (<see cref="IPartGrain"/>); this grain only tells workers
/// which part to lease from and adds up progress, so its cost does not grow with the size of a unit or of the study.
/// </summary>
[Alias("study")]
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Starts a submission and returns its token, or null if this very study is already running or has finished whole.</summary>
    /// <exception cref="RefusedException">The study is too large, is for another engine, or would replace one that is running.</exception>
    [Alias("begin")]
    Task<string?> BeginAsync(StudyHeader header, Immutable<byte[]> inputs);

    /// <summary>Adds the next scenarios. Sending a part twice is harmless. False asks for all parts again, from the first.</summary>
    /// <exception cref="RefusedException">The scenarios are not valid.</exception>
    [Alias("add")]
    Task<bool> AddPartAsync(string submission, int part, Immutable<byte[]> scenarios);

    /// <summary>Ends a submission, and opens the study to the workers. False asks for all parts again.</summary>
    [Alias("start")]
    Task<bool> StartAsync(string submission);

    /// <summary>Takes a worker's news and, if it wants work and there may be some, names a part to lease from.</summary>
    [Alias("exchange")]
    Task<Assignment?> ExchangeAsync(WorkerReport report, bool wantsWork);

    /// <summary>Returns as soon as there may be work, or after a second.</summary>
    [Alias("await"), AlwaysInterleave]
    Task AwaitWorkAsync();

    /// <summary>
    /// The status after waiting up to the given time, and at most a second, for the study to end. Null if there is no such study.
    /// </summary>
    [Alias("status"), AlwaysInterleave]
    Task<StudyStatus?> StatusAsync(TimeSpan wait);

    /// <summary>Hears that some results of a finished submission are damaged, and opens it again so that they are computed anew.</summary>
    [Alias("results-lost")]
    Task ResultsAreLostAsync(string submission);

    /// <summary>Hears that a finished submission's files are damaged. Only a client can replace those.</summary>
    [Alias("inputs-lost")]
    Task InputsAreLostAsync(string submission);

    /// <summary>Erases the outcomes that the finished study does not use, if they outweigh those that it does.</summary>
    [Alias("prune"), AlwaysInterleave, ResponseTimeout("01:00:00")]
    Task PruneAsync();

    /// <summary>Stops the work. Outcomes are kept, so submitting the study again goes on from them.</summary>
    [Alias("cancel")]
    Task CancelAsync();

    /// <summary>Erases all that is stored for the study.</summary>
    /// <exception cref="RefusedException">It is running.</exception>
    [Alias("delete")]
    Task DeleteAsync();
}
