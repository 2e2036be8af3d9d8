using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>Streams a Stock Synthesis Report.sso, plain or gzipped, and keeps only the rows that a projection can need.</summary>
/// <remarks>
/// A section opens with a line whose first word is its name. Its table begins at the first line that has a certain column, and ends at
/// a blank line, a # line or another title.
/// </remarks>
internal sealed partial class ReportScanner
{
    private const long LargestUnpacked = 2L << 30;
    private const int LongestLine = 1 << 20, LongestPreamble = 1000, MostWordsKept = 20_000_000;

    /// <summary>Each section that is read, and a column of its table.</summary>
    private static readonly Dictionary<string, string> Wanted = new()
    {
        ["DEFINITIONS"] = "fleet_type",
        ["PARAMETERS"] = "Label",
        ["DERIVED_QUANTITIES"] = "Label",
        ["RECRUITMENT_DIST_Bmark"] = "Seas",
        ["RECRUITMENT_DIST_endyr"] = "Seas",
        ["TIME_SERIES"] = "Era",
        ["SPAWN_RECRUIT"] = "SpawnBio",
        ["AGE_SELEX"] = "Factor",
        ["NUMBERS_AT_AGE"] = "Era",
        ["BIOMASS_AT_AGE"] = "Era",
        ["Natural_Mortality"] = "Seas",
        ["Natural_Mortality_Bmark"] = "Seas",
        ["Natural_Mortality_endyr"] = "Seas",
        ["NUMBERS_AT_AGE_Annual_1"] = "0",
    };

    private readonly string path;
    private readonly OrderedDictionary<string, ReportSection> sections = [];
    private ReportSection? open;
    private (int Start, int End)? years;
    private int lines, wordsKept;
    private bool awaitsDynamicB0;

    /// <param name="namedAt">Where the user gave the path.</param>
    public ReportScanner(string path, Place namedAt)
    {
        this.path = path;
        try
        {
            using FileStream file = UserFiles.OpenShared(path);
            bool isPacked = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
            file.Position = 0;
            using Stream text = isPacked ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
            long length = Scan(text);
            if (isPacked && !EndsWithLength(file, length)) throw CutShort();
        }
        catch (InvalidDataException)
        {
            throw new InputException(new Place(path), "the file is damaged, and cannot be unpacked.", "Pack the report again with gzip.");
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            string problem = File.Exists(path) ? $"{path} cannot be read: {cause.Message}" : $"there is no file {path}.";
            throw new InputException(namedAt, problem, "Give the path of a Report.sso, relative to the study file.");
        }
    }

    /// <summary>Such as 3.30.18.</summary>
    public string Version { get; private set; } = "";

    public ReportSection this[string name] => Find(name) ?? throw new InputException(
        new Place(path), $"the report has no {name} section.", "It is cut short, or was written with less than the full report. Run Stock "
            + "Synthesis again.");

    public ReportSection? Find(string name) => sections.GetValueOrDefault(name);

    /// <summary>What was kept, as a report that reads the same.</summary>
    public byte[] Extract()
    {
        var text = new StringBuilder($"#V{Version}\n");
        foreach (ReportSection section in sections.Values)
        {
            foreach (ReportLine line in section.Preamble.Append(section.Header!).Concat(section.Rows))
            {
                text.AppendJoin(' ', line.Words).Append('\n');
            }

            text.Append('\n');
        }

        return Encoding.Latin1.GetBytes(text.ToString());
    }

    /// <summary>A gzip file ends with its unpacked length. The library does not notice when that is cut off.</summary>
    private static bool EndsWithLength(FileStream file, long length)
    {
        Span<byte> end = stackalloc byte[4];
        file.Seek(-end.Length, SeekOrigin.End);
        file.ReadExactly(end);
        return BinaryPrimitives.ReadUInt32LittleEndian(end) == (uint)length;
    }

    private InputException CutShort() => new(new Place(path, lines), "the report is cut short here.", ReportSection.Damaged);

    private long Scan(Stream text)
    {
        byte[] buffer = new byte[LongestLine];
        int held = 0;
        long length = 0;
        for (int count; (count = text.Read(buffer, held, buffer.Length - held)) > 0;)
        {
            Span<byte> rest = buffer.AsSpan(0, held + count);
            for (int end; (end = rest.IndexOf((byte)'\n')) >= 0; rest = rest[(end + 1)..]) Read(rest[..end].Trim(" \t\r"u8));
            rest.CopyTo(buffer);
            if ((held = rest.Length) == buffer.Length || (length += count) > LargestUnpacked || wordsKept > MostWordsKept)
            {
                throw new InputException(
                    new Place(path, lines + 1),
                    "this is no Report.sso, or is far larger than any real one.",
                    "Check that it is the file you meant.");
            }
        }

        if (lines == 0) CheckVersion("");
        return buffer.AsSpan(0, held).Trim(" \t\r"u8).Length > 0 || open is not null || awaitsDynamicB0 ? throw CutShort() : length;
    }

    private void Read(ReadOnlySpan<byte> text)
    {
        if (++lines == 1) CheckVersion(Encoding.Latin1.GetString(text));
        if (open is null && text is not [>= (byte)'A', ..]) return;
        var line = new ReportLine(lines, Encoding.Latin1.GetString(text).Split([' ', '\t', '\r'], StringSplitOptions.RemoveEmptyEntries));

        // The contents list promises this section, which is written near the end.
        if (line.Words is ["Y", "Dynamic_Bzero", ..] or ["Dynamic_Bzero", ..]) awaitsDynamicB0 = line.Words[0] == "Y";
        if (line.Words is [var first, ..] && Wanted.ContainsKey(first))
        {
            open = sections.ContainsKey(first) ? null : new ReportSection(path, first, line);
        }
        else if (open is { Header: null })
        {
            if (line.Words.Contains(Wanted[open.Name]) && line.Words[0][0] != '#') (sections[open.Name], open.Header) = (open, line);
            else if (open.Preamble.Count == LongestPreamble || line.Words is [_, ['r', 'e', 'p', 'o', 'r', 't', ':', ..], ..]) open = null;
            else if (line.Words.Length > 0) open.Preamble.Add(line);
        }
        else if (line.Words is [] or [_] or [['#', ..], ..] or [_, ['r', 'e', 'p', 'o', 'r', 't', ':', ..], ..])
        {
            open = null;
        }
        else if (open is not null && IsNeeded(open, line))
        {
            open.Rows.Add(line);
            wordsKept += line.Words.Length;
        }
    }

    private bool IsNeeded(ReportSection table, ReportLine row)
    {
        (int start, int end) =
            years ??= ((int)this["DEFINITIONS"].Setting("Start_year:")[0], (int)this["DEFINITIONS"].Setting("End_year:")[0]);
        return table.Name switch
        {
            "PARAMETERS" => table.Text(row, "Label") is ['S', 'R', '_', ..] or ['H', 'e', 'r', 'm', '_', ..],
            "NUMBERS_AT_AGE" => OpensYear(),
            "BIOMASS_AT_AGE" => OpensYear() && table.Whole(row, "Yr") == end + 1,
            "NUMBERS_AT_AGE_Annual_1" => table.Optional(row, "Yr") == end + 1,
            "Natural_Mortality" => table.Has("Morph") && table.Text(row, "Beg/Mid") == "B" && IsBenchmarkOrAhead(),
            "AGE_SELEX" => table.Text(row, "Factor") switch
            {
                "Asel2" or "dead_nums" or "dead*wt" => true,
                "Fecund" or "bodywt" => IsBenchmarkOrAhead(),
                "F" => table.Whole(row, "Yr") == start - 3,
                _ => false,
            },
            _ => true,
        };

        bool OpensYear() => table.Text(row, "Beg/Mid") == "B" && table.Whole(row, "Seas") == 1;

        bool IsBenchmarkOrAhead() => table.Whole(row, "Yr") is var year && (year == start - 3 || year >= end);
    }

    private void CheckVersion(string firstLine)
    {
        Match match = VersionPattern().Match(firstLine);
        if (!match.Success)
        {
            throw new InputException(
                new Place(path, 1),
                "this is not a Stock Synthesis report, which begins with its version, as in #V3.30.18.",
                "Give the path of a Report.sso.");
        }

        Version = match.Groups[1].Value;
        if (match.Groups[2].Value != "30" || !(int.TryParse(match.Groups[3].ValueSpan, out int release) && release >= 12))
        {
            throw new InputException(
                new Place(path, 1), $"this report is from Stock Synthesis {Version}, but only 3.30.12 and later releases of 3.30 can be "
                    + "read.", "Run the model with a newer Stock Synthesis 3.30.");
        }
    }

    [GeneratedRegex(@"V(3\.([0-9]{1,2})(?:\.([0-9]{1,3}))?)")]
    private static partial Regex VersionPattern();
}
