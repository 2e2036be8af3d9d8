using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The stock against the yardsticks that the study chose, a sentence each.</summary>
internal static class Judgement
{
    public static string Of(ScenarioView scenario)
    {
        var sentences = new List<string>();
        bool isBasisGiven = false;
        Yardstick? last = null;
        foreach ((Yardstick kind, string percent) in scenario.Yardsticks)
        {
            if (!scenario.HasAdvice)
            {
                sentences.Add(kind == Yardstick.History ? AgainstLatestHistory(scenario) : "This scenario has no reference points.");
            }
            else if (kind is Yardstick.History or Yardstick.Recent)
            {
                sentences.Add(AgainstHistory(scenario, kind == Yardstick.Recent, follows: last is Yardstick.History or Yardstick.Recent));
            }
            else
            {
                string fishing = isBasisGiven ? "current F" : $"current F ({Say.Span(scenario.Advice.Current.Window.FYears)})";
                string finding = AgainstPoint(scenario, kind, percent, fishing);
                sentences.Add(
                    isBasisGiven ? Say.Sentence(finding) : $"Under the biology of {Biology(scenario)}{Corrected(scenario)}, {finding}");
                isBasisGiven = true;
            }

            last = kind;
        }

        return string.Join(' ', sentences.Distinct());
    }

    public static string Biology(ScenarioView scenario) =>
        scenario.IsImported ? "the report's benchmark" : Say.Span(scenario.Advice.Current.Window.BiologyYears);

    private static string Corrected(ScenarioView scenario) => scenario.IsCorrected ? " and with bias correction" : "";

    private static string AgainstLatestHistory(ScenarioView scenario)
    {
        return $"SSB was {OverMedian(Quantity.Ssb)} times its median over {Say.Span(scenario.Years[0], scenario.LastCatchYear)}, and "
            + $"mean F was {OverMedian(Quantity.MeanF)} times its own.";

        string OverMedian(Quantity of) => Say.Fixed(scenario.Latest(of) / scenario.Series(of).Take(scenario.Last + 1).Median(), 2);
    }

    /// <param name="follows">Whether the sentence before is of the other period.</param>
    private static string AgainstHistory(ScenarioView scenario, bool isRecent, bool follows)
    {
        Window window = scenario.Advice.Current.Window;
        string period = isRecent ? Say.Span(window.BiologyYears) : Say.Span(scenario.Years[0], scenario.LastCatchYear);
        (string ssb, string f) =
            (OverMedian(scenario.Advice.Status.Rows[Quantity.Ssb]), OverMedian(scenario.Advice.Status.Rows[Quantity.MeanF]));
        return follows
            ? $"Against the medians of {period}, those ratios are {ssb} and {f}."
            : $"Averaged over {Say.Span(window.FYears)}{Corrected(scenario)}, SSB was {ssb} times its median over {period}, and mean F was "
                + $"{f} times its own.";

        string OverMedian(StatusRow row) => Say.Fixed((isRecent ? row.CurrentOverRecent : row.CurrentOverHistorical).Median, 2);
    }

    private static string AgainstPoint(ScenarioView scenario, Yardstick kind, string percent, string fishing)
    {
        Points<double> points = scenario.Advice.ReferencePoints.Points;
        double ssb = scenario.Advice.Status.Rows[Quantity.Ssb].Latest;
        string doubt = scenario.Advice.ReferencePoints.Notes.Length > 0 ? "; see the cautions on the reference points." : ".";
        return kind switch
        {
            Yardstick.Spr => $"{fishing} leaves {Say.Fixed(points.CurrentPercentSpr, 0)}% of the unfished SSB per recruit.",
            Yardstick.FSpr when !points.FSpr.ContainsKey(percent) => $"this scenario does not compute F{percent}%SPR.",
            Yardstick.FSpr => Times($"F{percent}%SPR", points.FSpr[percent]),
            Yardstick.F01 => Times("F0.1", points.F01),
            Yardstick.Fmed => Times("Fmed", points.Fmed),
            Yardstick.Fmax => Times("Fmax", points.Fmax),
            _ when scenario.Advice.StockRecruit.BreakUnplaced =>
                "the data do not place the hockey stick's break, so the stock is not judged against "
                    + $"{(kind == Yardstick.Msy ? "MSY" : "SSB0")}.",
            Yardstick.Msy when double.IsFinite(ssb / points.SsbMsy + 1 / points.Fmsy) =>
                $"the SSB of {scenario.LastCatchYear} is {Say.Number(ssb / points.SsbMsy)} times SSBmsy, and {fishing} is "
                + $"{Say.Number(1 / points.Fmsy)} times Fmsy{doubt}",
            Yardstick.Msy => "there is no MSY.",
            _ when points.Ssb0 > 0 =>
                $"the SSB of {scenario.LastCatchYear} is {Say.Number(100 * ssb / points.Ssb0)}% of the unfished SSB{doubt}",
            _ => "there is no unfished SSB.",
        };

        // A reference F is a multiple of current F.
        string Times(string name, double multiple) =>
            multiple > 0 ? $"{fishing} is {Say.Number(1 / multiple)} times {name}." : $"there is no {name}.";
    }
}
