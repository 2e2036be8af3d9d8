using System.Text;

namespace ChubMackerel.Formats.Text;

/// <summary>A user's file, read once.</summary>
internal sealed record TextFile(string Path, byte[] Bytes)
{
    private const int LargestSize = 32 << 20;

    /// <summary>The sheet of a workbook that the user named.</summary>
    public string? Sheet { get; init; }

    /// <summary>One of <see cref="TextDecoder.Encodings"/>, for bytes that are not Unicode.</summary>
    public string? StatedEncoding { get; init; }

    /// <summary>The study that names the file. Its labels help to tell the file's encoding.</summary>
    public string StudyText { get; init; } = "";

    /// <summary>"stock.xlsx#catch" is the sheet catch of stock.xlsx.</summary>
    public static (string Path, string? Sheet) SplitSheet(string path) =>
        path.LastIndexOf(".xlsx#", StringComparison.OrdinalIgnoreCase) is > 0 and var at && !path.AsSpan(at).ContainsAny('/', '\\')
            ? (path[..(at + ".xlsx".Length)], path[(at + ".xlsx#".Length)..])
            : (path, null);

    /// <param name="namedAt">Where the user gave the path: the place of any error in opening it.</param>
    public static TextFile Read(string path, Place namedAt)
    {
        (path, string? sheet) = SplitSheet(path);
        try
        {
            if (Directory.Exists(path)) throw new InputException(namedAt, $"{path} is a folder.", "Give the path of a file.");

            // A pipe or a device has no length to ask for, so the limit is applied while reading.
            using FileStream stream = UserFiles.OpenShared(path);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int count; (count = stream.Read(buffer)) > 0; bytes.Write(buffer, 0, count))
            {
                if (bytes.Length + count > LargestSize)
                {
                    throw new InputException(
                        namedAt, $"{path} is larger than {LargestSize >> 20} MB.", "Check that it is the file you meant.");
                }
            }

            return new TextFile(path, bytes.ToArray()) { Sheet = sheet };
        }
        catch (Exception cause) when (cause is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                namedAt, $"there is no file {path}.", "Correct the path. In a study, paths are relative to the study file.");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                namedAt,
                $"{path} cannot be read: {cause.Message}",
                "Check its path and permissions, and that no other program has it locked.");
        }
    }

    /// <summary>The text, from UTF-8 or from what a byte-order mark says.</summary>
    public string Text()
    {
        using var reader = new StreamReader(new MemoryStream(Bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        int bad = text.AsSpan().IndexOfAny('\uFFFD', '\0');
        return bad < 0
            ? text
            : throw new InputException(
                new Place(Path, 1 + text.AsSpan(0, bad).Count('\n')),
                "this is not UTF-8 text.",
                "Save the file as UTF-8; in a spreadsheet, choose \"CSV UTF-8\".");
    }
}
