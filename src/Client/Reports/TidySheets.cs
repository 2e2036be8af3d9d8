using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Page;

namespace ChubMackerel.Client.Reports;

/// <summary>The files of tables/ as sheets of a workbook.</summary>
internal static class TidySheets
{
    /// <summary>A larger one is for programs, and could have more rows than a sheet.</summary>
    private const int MostBytes = 5_000_000;

    /// <summary>These are read by their differences, so they keep their decimals however large they are.</summary>
    private static readonly string[] Likelihoods = ["nll", "objective", "part", "aic", "aicc", "bic"];

    /// <exception cref="InputException">A file is damaged.</exception>
    public static IEnumerable<Table> In(string folder) => StoredTable.AllIn(folder).Select(table =>
    {
        string file = TableSet.FileOf(table.Name);
        if (table.File.Length > MostBytes) return new Table(table.Name, $"{file} is too large to be copied here.", [], []);
        try
        {
            object[][] rows = [.. table.Rows()];
            string[] header = (string[]?)rows.FirstOrDefault() ?? [];
            return new Table(
                table.Name, $"{file}, in the data's units", header, [.. rows.Skip(1).Select(row => row.Zip(header, Of).ToArray())]);
        }
        catch (Exception cause) when (cause is FormatException or OverflowException or InvalidDataException)
        {
            throw new InputException(new Place(table.File.FullName), "this is not as chub wrote it.", "Remove it, or run the study again.");
        }
    });

    private static Entry Of(object cell, string column) => cell switch
    {
        int whole => Entry.Year(whole),
        double.NaN => "",
        double number => Likelihoods.Contains(column) ? Entry.Fixed(number, 3) : number,
        _ => (string)cell,
    };
}
