using System.Diagnostics.CodeAnalysis;

namespace ChubMackerel.Tests.Support;

/// <summary>Where the tests find the checkout, the reference material and outside programs.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string ExampleStudy => Path.Join(Root, "examples", "chub-mackerel", "study.toml");

    public static bool HasInstalls => InstallsFolder is not null;

    private static string InstallsFolder => Environment.GetEnvironmentVariable("CHUB_INSTALLS");

    /// <summary>A path in the reference material, which belongs to others and is read in place.</summary>
    public static string Shared(string path)
    {
        string folder = Environment.GetEnvironmentVariable("CHUB_SHARED") ?? Path.Join(Root, "..", "shared");
        if (!Directory.Exists(Path.Join(folder, "cases"))) Skip("the reference material is not in ../shared or at CHUB_SHARED");
        return Path.GetFullPath(Path.Join(folder, path));
    }

    /// <summary>The path of the first of some programs that is on the PATH.</summary>
    public static string Program(params string[] names)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        string found = names.SelectMany(name => folders.Select(folder => Path.Join(folder, name))).FirstOrDefault(File.Exists);
        if (found is null) Skip($"{names[0]} is not installed");
        return found;
    }

    /// <summary>The folder with the installs and archives that .ci/run makes.</summary>
    public static string Installs()
    {
        if (!HasInstalls) Skip("it needs the installs that .ci/run makes");
        return InstallsFolder;
    }

    public static void NeedLinux()
    {
        if (!OperatingSystem.IsLinux()) Skip("it needs Linux");
    }

    /// <summary>Under CI nothing skips.</summary>
    [DoesNotReturn]
    public static void Skip(string reason)
    {
        Assert.True(Environment.GetEnvironmentVariable("CI") is null or "", $"This test cannot run, because {reason}.");
        Assert.Skip(reason);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "ChubMackerel.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
