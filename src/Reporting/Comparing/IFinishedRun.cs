using System.Text.Json;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>What a comparison needs of a run. Its scenarios are read one at a time, by name.</summary>
internal interface IFinishedRun
{
    string Folder { get; }

    /// <summary>Without its scenarios.</summary>
    StudyResults Study { get; }

    IReadOnlyCollection<string> Names { get; }

    /// <summary>They have their <see cref="Basis"/>.</summary>
    ScenarioResults ResultsOf(string scenario);

    /// <summary>The results as they were written, with no more and no fewer fields than their release knew.</summary>
    JsonElement JsonOf(string scenario);

    /// <summary>The settings as the study file has them. Null if the run no longer has that file as it was.</summary>
    OrderedDictionary<string, string>? StatedSettings(string scenario);

    /// <summary>The program's versions, and the SHA-256 of each data file.</summary>
    OrderedDictionary<string, string> Sources();
}
