namespace ChubMackerel.Archive;

/// <summary>Writes a list of the bundled libraries, and copies their licences and notices to a folder beside it.</summary>
internal static class Notices
{
    private const string ListName = "THIRD-PARTY-NOTICES.txt", TextsFolder = "notices";

    private const string Preface = """
        chub comes with the libraries below, each under its own licence. Their source code is unchanged, and is at the
        address given. Some were compiled to machine code ahead of time. The texts are in the folder "notices".
        """;

    /// <exception cref="InvalidDataException">A library has no licence text, or names no owner.</exception>
    public static void Write(string folder, IEnumerable<Library> libraries) => File.WriteAllText(
        Path.Join(folder, ListName),
        string.Join("\n\n", libraries.Select(library => Entry(folder, library)).Prepend(Preface)) + "\n");

    private static string Entry(string folder, Library library)
    {
        string[] texts =
        [
            .. library.LicenceFiles.Concat(library.NoticeFiles).Distinct()
                .Select(path => Copy(folder, $"{library.Name}/{Path.GetFileName(path)}", File.OpenRead(path))),
            .. library.LicenceFiles.Any() ? [] : StandardTexts(folder, library),
        ];
        (string Label, string? Value)[] lines =
        [
            ("Authors", library.Authors), ("Copyright", library.Copyright), ("Licence", library.Expression), ("Source", library.Source),
            .. texts.Select(text => ("Text", text)),
        ];
        return $"{library.Name} {library.Version}"
            + string.Concat(lines.Where(line => line.Value is not null).Select(line => $"\n  {line.Label}: {line.Value}"));
    }

    /// <summary>For a package that only names its licence.</summary>
    private static string[] StandardTexts(string folder, Library library)
    {
        if (library.Expression is null || library.Copyright is null)
        {
            throw new InvalidDataException(
                $"{library.Name} {library.Version} has no licence file, and does not name both a licence and an owner. "
                + "Use a version that does, or another library.");
        }

        return [.. library.LicenceNames.Select(name => Copy(folder, $"{name}.txt", TextOf(name)))];

        Stream TextOf(string name) => typeof(Notices).Assembly.GetManifestResourceStream(name) ?? throw new InvalidDataException(
            $"{library.Name} {library.Version} is under {name}, and has no copy of it. Add the text as tools/Archive/Licenses/{name}.txt.");
    }

    /// <summary>Closes the source, and returns the copy's path in the archive.</summary>
    private static string Copy(string folder, string name, Stream source)
    {
        string path = Path.Join(folder, TextsFolder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using (source)
        using (FileStream copy = File.Create(path))
        {
            source.CopyTo(copy);
        }

        return $"{TextsFolder}/{name}";
    }
}
