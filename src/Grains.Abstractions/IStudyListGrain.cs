using Orleans.Concurrency;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>The cluster's one list of studies. Workers poll it, which is how a study goes on with no client attached.</summary>
[Alias("studies")]
internal interface IStudyListGrain : IGrainWithStringKey
{
    /// <summary>Adds a study, or changes whether it is open to workers.</summary>
    [Alias("set")]
    Task SetAsync(string study, bool isOpen);

    [Alias("remove")]
    Task RemoveAsync(string study);

    /// <summary>The ids, oldest first.</summary>
    [Alias("list")]
    Task<string[]> ListAsync(bool onlyOpen);

    /// <summary>The open studies, as soon as they differ from the known ones or after a second.</summary>
    [Alias("await"), AlwaysInterleave]
    Task<string[]> AwaitChangeAsync(string[] known);
}
