using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>Where the benchmarks find chub and the reference material.</summary>
internal static class Places
{
    private static readonly DirectoryInfo Own = new(AppContext.BaseDirectory);

    /// <summary>The build puts every project in artifacts/bin/PROJECT/CONFIGURATION.</summary>
    public static string Chub => Path.Join(Own.Parent!.Parent!.FullName, "Client", Own.Name, OperatingSystem.IsWindows() ? "chub.exe" : "chub");

    public static Scenario BaseCase => StudyFile.Read(Shared("cases/sam-2024.toml")).Scenarios().First();

    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Join(Environment.GetEnvironmentVariable("CHUB_SHARED") ?? Path.Join(Own.FullName, "../../../../../shared"), name));
        return File.Exists(path) ? path : throw new InvalidOperationException($"{path} is missing. Put the reference material in ../shared, or set CHUB_SHARED.");
    }
}
