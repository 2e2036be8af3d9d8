using System.Text.Json.Nodes;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// The Word and Excel files of a folder. People edit these in place, so one is replaced or removed only while it has the hash that
/// run.json records.
/// </summary>
internal sealed class Papers(string folder, Staging staging, RunListing? listing)
{
    public const string Field = "papers";

    public static readonly string[] Names = ["report.docx", "report.xlsx", "report-short.docx", "report-short.xlsx"];

    /// <exception cref="InputException">The file is there, and is not as chub wrote it.</exception>
    public void Put(string name, byte[] bytes)
    {
        string hash = RunListing.HashOf(new MemoryStream(bytes));
        if (File.Exists(PathOf(name)) && !IsAsWritten(name) && !RunListing.HasHash(PathOf(name), hash))
        {
            throw new InputException(
                new Place(PathOf(name)),
                "this file may have been edited, so it will not be overwritten.",
                "Rename it, move it or delete it.");
        }

        staging.Put(name, bytes, waitForDisk: true);
        if (listing is null) return;
        var hashes = new SortedDictionary<string, string>(listing.Papers.ToDictionary(), StringComparer.Ordinal) { [name] = hash };
        var record = new JsonObject(hashes.Select(paper => KeyValuePair.Create(paper.Key, (JsonNode?)paper.Value)));
        staging.Put(OutputFolder.RunFile, RunRecord.With(folder, Field, record), waitForDisk: true);
    }

    /// <summary>Removes those of the run that has been replaced, and returns a sentence on each. It never fails the new run.</summary>
    public string[] Retire() => [.. Names.Where(name => File.Exists(PathOf(name))).Select(name =>
    {
        bool isOurs = false;
        return Staging.Try(() => isOurs = IsAsWritten(name)) && isOurs && Staging.Try(() => staging.Remove([name]))
            ? $"{name} was of the last run, and is removed. chub report can make it again."
            : $"{name} is NOT of this run. It is kept, because it is open or may have been edited.";
    })];

    private bool IsAsWritten(string name) => listing?.Papers.GetValueOrDefault(name) is { } hash && RunListing.HasHash(PathOf(name), hash);

    private string PathOf(string name) => Path.Join(folder, name);
}
