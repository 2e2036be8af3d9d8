using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;

namespace ChubMackerel.Tests.Reporting;

/// <summary>A report's tables as a browser shows them, with their CSV files.</summary>
internal sealed class PrintedTables(Dictionary<string, string[][]> shown, string folder)
{
    private readonly Dictionary<string, string[][]> files = [];

    /// <summary>The page has the value to its last printed digit, and the file to 11 digits.</summary>
    /// <param name="row">The first cells of the row.</param>
    public void Expect(string table, string[] row, string heading, JsonNode value, double factor = 1)
    {
        (string[][] page, string where) = (shown[table], $"{table}, {string.Join(' ', row)}, {heading}");
        if (!files.TryGetValue(table, out string[][] file)) files[table] = file = [.. Read(table)];
        (int r, int c) = (Array.FindIndex(page, cells => cells.AsSpan().StartsWith(row)), Array.IndexOf(page[0], heading));
        Assert.True(r > 0 && c > 0, $"There is no {where}.");
        Assert.Equal(page[0], file[0]);
        string text = page[r][c].Replace('−', '-');
        if (value is null)
        {
            Assert.Equal(("–", ""), (text, file[r][c]));
            return;
        }

        double expected = factor * (double)value;
        Support.Expect.Close(expected, double.Parse(file[r][c], null), 1e-11, what: where);
        if (text is "<1" or ">99")
        {
            Assert.True(text == "<1" ? expected is > 0 and < 1 : expected is > 99 and < 100, where);
            return;
        }

        string[] parts = text.Split('e');
        int place =
            (parts is [_, var power] ? int.Parse(power, null) : 0) - (parts[0].Split('.') is [_, var decimals] ? decimals.Length : 0);
        Support.Expect.Close(expected, double.Parse(text, null), 1e-12, absolute: 0.5 * Math.Pow(10, place), where);
    }

    private IEnumerable<string[]> Read(string table)
    {
        using var parser = new TextFieldParser(Path.Join(folder, "report", $"{table.Replace("--", "/")}.csv")) { Delimiters = [","] };
        while (parser.ReadFields() is { } fields) yield return fields;
    }
}
