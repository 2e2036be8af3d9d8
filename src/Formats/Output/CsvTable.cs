using System.Buffers;
using System.Collections;
using System.Text;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>A cell of a CSV table: text in the form in which it is written, or a number. An undefined number is an empty cell.</summary>
internal readonly record struct Cell(byte[]? Text, double Number)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    public static implicit operator Cell(double? number) => new(null, number ?? double.NaN);

    public static implicit operator Cell(bool flag) => flag ? "true" : "false";

    /// <summary>A spreadsheet would run text that starts like a formula. An apostrophe keeps it text.</summary>
    /// <remarks>Text that has such apostrophes already gets one more, so that a reader can always take the first off.</remarks>
    public static implicit operator Cell(string? text)
    {
        text = LooksLikeFormula(text) ? $"'{text}" : text ?? "";
        return new(
            Encoding.UTF8.GetBytes(
                text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text),
            0);
    }

    public static bool LooksLikeFormula(string? text) => text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];

    /// <summary>The fields that a record of the results always has, in the order of <see cref="TableSet"/>'s columns.</summary>
    /// <param name="at">The place to take in each field that is an array.</param>
    public static Cell[] RowOf(object record, int at = 0) => Array.ConvertAll(ValuesOf(record), value => Of(value, at));

    /// <summary>The fields of a record that has only arrays of numbers.</summary>
    public static double[][] ColumnsOf(object record) => Array.ConvertAll(ValuesOf(record), value => (double[])value!);

    /// <summary>A row for each place in a record's arrays.</summary>
    public static IEnumerable<Cell[]> RowsOf(object record)
    {
        object?[] values = ValuesOf(record);
        return Enumerable.Range(0, ((double[])values[0]!).Length).Select(at => Array.ConvertAll(values, value => Of(value, at)));
    }

    private static object?[] ValuesOf(object record) => record is IDictionary keyed
        ? [.. keyed.Values]
        : [.. Field.Of(record.GetType()).Where(field => !field.IsOptional)
            .SelectMany(field => field.IsInline ? ValuesOf(field.ValueIn(record)!) : [field.ValueIn(record)])];

    private static Cell Of(object? value, int at) => value switch
    {
        double[] values => values.At(at),
        double number => number,
        int whole => whole,
        bool flag => flag,
        _ => (Cell)(string?)value,
    };
}

/// <summary>Writes a tidy table in UTF-8. It is written by hand because a large grid has millions of rows.</summary>
internal sealed class CsvTable
{
    private readonly Stream stream;
    private byte[] row = [];

    public CsvTable(Stream stream, string[] header)
    {
        this.stream = stream;
        Add([.. header]);
    }

    public void Add(params ReadOnlySpan<Cell> cells) => AddAfter([], cells);

    /// <param name="leading">The cells that many rows begin with.</param>
    public void AddAfter(ReadOnlySpan<Cell> leading, params ReadOnlySpan<Cell> cells)
    {
        int length = Put(cells, Put(leading, 0));
        row[length - 1] = (byte)'\n';
        stream.Write(row, 0, length);
    }

    private int Put(ReadOnlySpan<Cell> cells, int length)
    {
        foreach (Cell cell in cells)
        {
            int needed = length + (cell.Text?.Length ?? NumberText.Room) + 1;
            if (needed > row.Length) Array.Resize(ref row, 2 * needed);
            cell.Text?.CopyTo(row.AsSpan(length));
            length += cell.Text?.Length ?? (double.IsFinite(cell.Number) ? NumberText.Write(cell.Number, row.AsSpan(length)) : 0);
            row[length++] = (byte)',';
        }

        return length;
    }
}
