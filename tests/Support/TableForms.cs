using System.Globalization;
using System.Text;
using ClosedXML.Excel;

namespace ChubMackerel.Tests.Support;

/// <summary>Writes a clean table again, as people and their programs save it.</summary>
internal static class TableForms
{
    public static string[][] Cells(string text) => [.. text.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    /// <param name="forms">Changes to make in turn, such as "years down, decimal commas, semicolons".</param>
    public static byte[] Save(string clean, string forms)
    {
        string[][] rows = Cells(clean);
        bool isByAge = rows[1][0] == "0";
        (string separator, string end, Encoding encoding) = (",", "\n", new UTF8Encoding(false));
        foreach (string form in forms.Split(", "))
        {
            switch (form)
            {
                case "semicolons" or "tabs": separator = form == "tabs" ? "\t" : ";"; break;
                case "crlf" or "cr": end = form == "cr" ? "\r" : "\r\n"; break;
                case "UTF-16 without a mark": encoding = new UnicodeEncoding(bigEndian: false, byteOrderMark: false); break;
                case "UTF-16": encoding = Encoding.BigEndianUnicode; break;
                case "Shift-JIS": encoding = CodePagesEncodingProvider.Instance.GetEncoding(932); break;
                case "Windows-1252": encoding = CodePagesEncodingProvider.Instance.GetEncoding(1252); break;
                case "xlsx": return Workbook(("Sheet1", rows));
                default: rows = Change(rows, form, isByAge); break;
            }
        }

        IEnumerable<string> lines = rows.Select(row => string.Join(separator, row.Select(x => x.Contains(separator) ? $"\"{x}\"" : x)));
        return [.. encoding.GetPreamble(), .. encoding.GetBytes(string.Join(end, lines) + end)];
    }

    public static byte[] Workbook(params (string Name, string[][] Rows)[] sheets)
    {
        using var book = new XLWorkbook();
        foreach ((string name, string[][] rows) in sheets)
        {
            IXLWorksheet sheet = book.AddWorksheet(name);
            foreach ((int row, int column, string text) in rows.SelectMany((cells, i) => cells.Select((cell, j) => (i, j, cell))))
            {
                sheet.Cell(row + 1, column + 1).Value = text switch
                {
                    "" => Blank.Value,
                    "#DIV/0!" => XLError.DivisionByZero,
                    _ => !text.Contains(',') && double.TryParse(text, out double number) ? number : text,
                };
            }
        }

        using var stream = new MemoryStream();
        book.SaveAs(stream);
        return stream.ToArray();
    }

    private static string[][] Change(string[][] rows, string form, bool isByAge) => form switch
    {
        "decimal commas" => Values(rows, x => x.Replace('.', ',')),
        ['1', var thousands, '2', '3', '4', var mark, '5'] => Values(rows, x => x == "" ? x : double.Parse(x, provider: null).ToString(
            "#,0.########", new NumberFormatInfo { NumberGroupSeparator = $"{thousands}", NumberDecimalSeparator = $"{mark}" })),
        "NA" or "-" or "#N/A" => Values(rows, x => x == "" ? form : x),
        "full width" => Values(rows, x => string.Concat(x.Select(c => (char)(c - '0' + '０')))),
        "X1970" or "FY1970" or "FY 1970" or "1970年" or "1970.0" =>
            [[rows[0][0], .. rows[0][1..].Select(year => form.Replace("1970", year))], .. rows[1..]],
        "age0" or "Age 0" or "X0" or "0歳" => Labels(rows, isByAge, age => form.Replace("0", age)),
        "6+" or "6歳以上" or "X6." => Labels(rows, isByAge, age => age == "6" ? form : age),
        "titles" => [["Fänge nach Alter"], ["unit", "million"], [""], .. rows, [""], ["Source: a simulation"]],
        "Japanese title" => [["マサバ太平洋系群"], .. rows],
        "margin" => [[""], .. rows.Select(row => (string[])["", .. row, "", ""])],
        "row numbers" => [.. rows.Select((row, i) => (string[])[i == 0 ? "" : $"{i}", .. row])],
        "no corner" => isByAge ? [rows[0][1..], .. rows[1..]] : rows,
        "years down" => [.. rows[0].Select((_, j) => rows.Select((row, i) => i + j == 0 ? "Year" : row[j]).ToArray())],
        "long form" =>
        [
            ["year", isByAge ? "age" : "index", "value"],
            .. from j in Enumerable.Range(1, rows[0].Length - 1).Reverse()
               from row in rows.Skip(1).Reverse()
               where row[j] != ""
               select new[] { rows[0][j], row[0], row[j] },
        ],
        _ => throw new ArgumentException($"There is no form {form}."),
    };

    private static string[][] Values(string[][] rows, Func<string, string> change) =>
        [rows[0], .. rows[1..].Select(row => (string[])[row[0], .. row[1..].Select(change)])];

    private static string[][] Labels(string[][] rows, bool isByAge, Func<string, string> change) =>
        [rows[0], .. rows[1..].Select(row => (string[])[isByAge ? change(row[0]) : row[0], .. row[1..]])];
}
