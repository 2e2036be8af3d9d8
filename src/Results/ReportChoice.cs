using System.Text.Json;

namespace ChubMackerel.Results;

/// <summary>What the study's [report] table chose, in its words. Each is null where it chose nothing.</summary>
/// <param name="Exhibits">Those of the full report, each as "kobe" or with its <see cref="Scope"/>, as "comparison/kobe".</param>
/// <param name="ReferencePoints">The <see cref="Yardstick"/>s, in the order in which the summary gives them.</param>
/// <param name="Policies">The two that are overlaid.</param>
internal sealed record ReportChoice(
    string[]? Exhibits = null,
    string[]? ShortExhibits = null,
    string[]? LeaveOut = null,
    string[]? ReferencePoints = null,
    string[]? Policies = null,
    Named<PastAssessment>? PastAssessments = null)
{
    /// <summary>As a study spells a <see cref="Shown"/> or a <see cref="Scope"/>.</summary>
    public static string WordFor(Enum member) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{member}");

    /// <summary>Null if the word is none.</summary>
    /// <returns>The per cent is that of f_spr.40, and otherwise empty.</returns>
    public static (Yardstick Kind, string Percent)? YardstickOf(string word)
    {
        string[] parts = word.Split('.', 2);
        foreach (Yardstick kind in Enum.GetValues<Yardstick>().Where(kind => Field.KeyOf(kind) == parts[0]))
        {
            if (kind == Yardstick.FSpr == (parts.Length == 2)) return (kind, parts is [_, var percent] ? percent : "");
        }

        return null;
    }
}

/// <summary>What an earlier assessment published, in the units of the data. NaN marks a value that is not given.</summary>
internal sealed record PastAssessment(double[] Years, [Inline] Keyed<Quantity, double[]> Series);

/// <summary>Where an exhibit stands in the full report.</summary>
internal enum Scope
{
    Summary,
    Comparison,
    Scenario,
}

/// <summary>What a summary can judge the stock against.</summary>
internal enum Yardstick
{
    /// <summary>The medians of its own SSB and F over all years.</summary>
    History,

    /// <summary>The same over the years of current biology.</summary>
    Recent,

    /// <summary>The share of the unfished SSB per recruit that current F leaves.</summary>
    Spr,
    FSpr,
    F01,
    Fmed,
    Fmax,
    Msy,
    Ssb0,
}
