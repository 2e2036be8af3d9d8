using System.Text.RegularExpressions;
using ChubMackerel.ExampleStock;

namespace ChubMackerel.Tests.Support;

/// <summary>The tables of the working paper on natural mortality, read in place.</summary>
internal static class MortalityPaper
{
    /// <summary>The year classes of Table 1, with the curves that random effects gave them.</summary>
    public static YearClassDesign[] YearClasses() =>
    [
        .. Rows("Table 1:", "Natural mortality estimator equations", @"^-\t(\d+)\t(\d+)\t.+\t(.+)-(.+)\t(\d+)\t(.+)\t(.+)$")
            .Select(x => new YearClassDesign((int)x[1], (int)x[0], x[2], x[3], new(x[4], x[5], x[6]))),
    ];

    /// <summary>The numbers that a pattern captures in each line between two pieces of text.</summary>
    public static double[][] Rows(string from, string to, string pattern)
    {
        string table = File.ReadAllText(Repository.Shared("papers/2021-natural-mortality.txt")).Split(from)[1].Split(to)[0];
        return
        [
            .. Regex.Matches(table, pattern, RegexOptions.Multiline)
                .Select(match => match.Groups.Values.Skip(1).Select(group => double.Parse(group.Value, provider: null)).ToArray()),
        ];
    }
}
