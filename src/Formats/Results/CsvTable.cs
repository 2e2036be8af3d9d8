using System.Text;
using nietras.SeparatedValues;

namespace ChubMackerel.Formats.Results;

/// <summary>A cell of a CSV table. An undefined number is an empty cell.</summary>
internal readonly record struct Cell(string? Text, double Number)
{
    public static implicit operator Cell(string? text) => new(text ?? "", 0);

    public static implicit operator Cell(double? number) => new(null, number ?? double.NaN);

    public static implicit operator Cell(bool flag) => flag ? "true" : "false";
}

/// <summary>Writes a tidy table in UTF-8.</summary>
internal sealed class CsvTable
{
    private readonly SepWriter writer;

    public CsvTable(Stream stream, string header)
    {
        var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        writer = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(text);
        Add([.. header.Split(',')]);
    }

    public void Add(params ReadOnlySpan<Cell> cells)
    {
        using SepWriter.Row row = writer.NewRow();
        for (int i = 0; i < cells.Length; i++)
        {
            if (cells[i].Text is { } text) row[i].Set(AsText(text));
            else if (double.IsFinite(cells[i].Number)) row[i].Format(cells[i].Number);
            else row[i].Set("");
        }
    }

    public void Finish() => writer.Flush();

    /// <summary>A spreadsheet would run text that starts like a formula. An apostrophe keeps it text.</summary>
    private static string AsText(string text) => text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
