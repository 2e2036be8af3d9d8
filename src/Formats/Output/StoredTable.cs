using System.Globalization;
using nietras.SeparatedValues;

namespace ChubMackerel.Formats.Output;

/// <summary>A file of tables/ as it is read back.</summary>
internal sealed record StoredTable(string Name, FileInfo File)
{
    /// <summary>In the order of their names, without the one that describes the others.</summary>
    public static IEnumerable<StoredTable> AllIn(string folder) =>
        from path in Directory.Exists(Path.Join(folder, "tables")) ? Directory.GetFiles(Path.Join(folder, "tables"), "*.csv") : []
        let name = Path.GetFileNameWithoutExtension(path)
        where TableSet.HasColumns(name)
        orderby name
        select new StoredTable(name, new FileInfo(path));

    /// <summary>The header, and then the rows. A cell is an int, a double, or the text as it was given.</summary>
    public IEnumerable<object[]> Rows()
    {
        Dictionary<string, ColumnType> types = TableSet.ColumnsOf(Name).ToDictionary();
        using var text = new StreamReader(File.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        using SepReader reader = Sep.New(',').Reader(options => options with { HasHeader = false, Unescape = true }).From(text);
        string[]? header = null;
        while (reader.MoveNext())
        {
            string[] cells = reader.Current[..].ToStringsArray();
            yield return header is null ? header = cells : [.. cells.Zip(header, Read)];
        }

        object Read(string cell, string column) => types.GetValueOrDefault(column, ColumnType.Text) switch
        {
            ColumnType.Number => cell is "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture),
            ColumnType.Integer when cell is not "" => int.Parse(cell, CultureInfo.InvariantCulture),
            _ => cell.StartsWith('\'') && Cell.LooksLikeFormula(cell) ? cell[1..] : cell,
        };
    }
}
