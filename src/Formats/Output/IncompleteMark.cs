using System.Text;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// The file that stands in a folder while its files are changed, and so stays there if that is cut short. It lists the files of both runs,
/// for the next to replace or remove.
/// </summary>
/// <param name="Command">The command that mends the folder.</param>
internal sealed record IncompleteMark(string Name, string Command)
{
    private const int Format = 1;

    public static IncompleteMark OfRun { get; } = new("CHUB-INCOMPLETE.txt", "chub run or chub fetch");

    public static IncompleteMark OfGrowth { get; } = new("CHUB-GROWTH-INCOMPLETE.txt", "chub growth");

    public bool IsIn(string folder) => File.Exists(Path.Join(folder, Name));

    /// <summary>Its lines, among which are the names of the files. None if it is not there.</summary>
    public string[] LinesIn(string folder) => IsIn(folder) ? File.ReadAllLines(Path.Join(folder, Name)) : [];

    public byte[] Listing(IEnumerable<string> files) => Encoding.UTF8.GetBytes($"""
        Do not use this folder: chub was stopped while it replaced the files, so they may be of two runs.
        Repeat the {Command} that wrote it. That mends the folder, and removes this file.

        format {Format}
        {string.Join('\n', files)}

        """);

    /// <exception cref="InputException">The folder has the mark.</exception>
    public void CheckAbsent(string folder)
    {
        if (!IsIn(folder)) return;
        throw new InputException(
            new Place(Path.Join(folder, Name)),
            "the folder is incomplete, and its files may be of two runs.",
            $"Repeat the {Command} that wrote it, or wait for it if it is still running.");
    }
}
