using System.IO.Compression;

namespace ChubMackerel.Tests.Support;

/// <summary>A release archive that .ci/install made, unpacked, and a script that runs its chub on an empty PATH.</summary>
/// <param name="Folder">The archive's top folder.</param>
/// <param name="Chub">The script.</param>
internal sealed record Unpacked(string Archive, string Folder, string Chub)
{
    public const string Linux = "linux", Windows = "windows";

    private static readonly Lazy<Task<Unpacked>> OfLinux = new(UnpackLinuxAsync), OfWindows = new(UnpackWindowsAsync);

    public static Task<Unpacked> ForAsync(string system)
    {
        Repository.NeedLinux();
        Repository.Installs();
        if (system == Windows) Repository.Program("wine");
        return (system == Windows ? OfWindows : OfLinux).Value;
    }

    /// <summary>Runs a command, which must succeed.</summary>
    public async Task<Finished> RunAsync(params string[] arguments)
    {
        Finished run = await Child.RunAsync(Chub, arguments);
        Assert.True(run.Status == 0, run.Error);
        return run;
    }

    private static async Task<Unpacked> UnpackLinuxAsync()
    {
        string archive = Find("chub-*-linux-*.tar.gz"), place = NewPlace();
        Finished tar = await Child.RunAsync("tar", ["-xzf", archive, "-C", place]);
        Assert.True(tar.Status == 0, tar.Error);
        return WithScript(archive, place, folder => [Path.Join(folder, "chub")]);
    }

    private static async Task<Unpacked> UnpackWindowsAsync()
    {
        string archive = Find("chub-*-win-x64.zip"), place = NewPlace();
        await ZipFile.ExtractToDirectoryAsync(archive, place);

        // Wine takes the encoding of file names from the locale, and cannot map memory twice as .NET would.
        string[] settings = [$"WINEPREFIX={NewPlace()}", "WINEDEBUG=-all", "LC_ALL=C.UTF-8", "DOTNET_EnableWriteXorExecute=0"];
        string wine = Repository.Program("wine");

        // The overrides keep wine from installing its own .NET and browser.
        Finished boot = await Child.RunAsync("env", [.. settings, "WINEDLLOVERRIDES=mscoree,mshtml=", wine, "winecfg", "-v", "win10"]);
        Assert.True(boot.Status == 0, boot.Error);
        return WithScript(archive, place, folder => [.. settings, wine, Path.Join(folder, "chub.exe")]);
    }

    private static string Find(string pattern) => Assert.Single(Directory.GetFiles(Path.Join(Repository.Installs(), "archives"), pattern));

    private static string NewPlace() =>
        Directory.CreateDirectory(Path.Join(Repository.Installs(), $"unpacked {Guid.NewGuid():N}")).FullName;

    private static Unpacked WithScript(string archive, string place, Func<string, string[]> command)
    {
        string folder = Assert.Single(Directory.GetFileSystemEntries(place)), script = Path.Join(NewPlace(), "chub");

        // A process started in the background inherits an ignored SIGINT.
        string[] words = ["env", "--default-signal=INT", $"PATH={NewPlace()}", .. command(folder)];
        File.WriteAllText(script, $"#!/bin/sh\nexec {string.Join(' ', words.Select(word => $"'{word.Replace("'", @"'\''")}'"))} \"$@\"\n");
        if (!OperatingSystem.IsWindows()) File.SetUnixFileMode(script, File.GetUnixFileMode(script) | UnixFileMode.UserExecute);
        return new(archive, folder, script);
    }
}
