using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>Where the benchmarks find chub and the reference material.</summary>
internal static class Places
{
    private static readonly DirectoryInfo Own = new(AppContext.BaseDirectory);

    public static string Chub => Path.Join(Own.FullName, OperatingSystem.IsWindows() ? "chub.exe" : "chub");

    public static Scenario BaseCase => StudyFile.Read(Shared("cases/sam-2024.toml")).Scenarios().First();

    /// <summary>The text of a study of the base case alone, which can lie in any folder.</summary>
    public static string BaseStudy => File.ReadAllText(Shared("cases/sam-2024.toml")).Split("[scenario.")[0]
        .Replace(
            "\"../data/chub-2023",
            $"\"{Path.GetDirectoryName(Shared("data/chub-2023/catch.csv"))!.Replace('\\', '/')}",
            StringComparison.Ordinal);

    public static string InClone(string name) => Path.GetFullPath(Path.Join(Own.FullName, "../../../..", name));

    public static string Shared(string name)
    {
        string path = Path.GetFullPath(
            Path.Join(Environment.GetEnvironmentVariable("CHUB_SHARED") ?? InClone("../shared"), name));
        return File.Exists(path)
            ? path
            : throw new InvalidOperationException($"{path} is missing. Put the reference material in ../shared, or set CHUB_SHARED.");
    }
}
