using ChubMackerel.Reporting.Page;

namespace ChubMackerel.Client.Reports;

internal static class TidySheets
{
    public static IEnumerable<Table> In(string folder) => [];
}
