using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Tables;

/// <summary>Which of a workbook's sheets have been read.</summary>
/// <param name="names">Of those that have data.</param>
internal sealed class SheetUse(string workbook, string[] names) : IAccountable
{
    private readonly HashSet<string> read = new(StringComparer.OrdinalIgnoreCase);

    public void Add(string sheet) => read.Add(sheet);

    public IEnumerable<AccountEntry> Account() =>
        AccountEntry.Unused(workbook, [.. names.Where(name => !read.Contains(name)).Select(name => $"sheet \"{Words.Shorten(name)}\"")]);
}
