using System.CommandLine;
using System.Reflection;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Client.Commands;

internal static class InitCommand
{
    private const string Prefix = "example/";

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write in.", DefaultValueFactory = _ => "." };
        var command = new Command("init", "Write a commented example study and its simulated data.") { folder };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(folder)));
        return command;
    }

    private static void Run(string folder)
    {
        Assembly assembly = typeof(InitCommand).Assembly;
        Dictionary<string, string> files =
            assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .ToDictionary(name => name, name => Path.Join(folder, name[Prefix.Length..]));
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException(new Place(folder), "this is not a folder.", "Give a new or empty folder.");
        }

        foreach (string existing in files.Values.Where(Path.Exists))
        {
            throw new InputException(
                new Place(existing), "this file exists, and will not be overwritten.", "Give a new or empty folder: chub init DIR.");
        }

        try
        {
            Directory.CreateDirectory(folder);
            foreach ((string resource, string path) in files)
            {
                using Stream source = assembly.GetManifestResourceStream(resource)!;
                using var target = new FileStream(path, FileMode.CreateNew);
                source.CopyTo(target);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                new Place(folder), $"the folder cannot be written: {cause.Message}", "Give a new folder on a disk that you can write to.");
        }

        string study = Path.Join(folder, "study.toml");
        Console.Error.WriteLine(
            $"Wrote an example study with simulated data. Run it with: chub run {(study.Contains(' ') ? $"\"{study}\"" : study)}");
    }
}
