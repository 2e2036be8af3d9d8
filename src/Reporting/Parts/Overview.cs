using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The first screen, and the words that open each scenario.</summary>
internal static class Overview
{
    public static string Subtitle(StudyView study) => "Stock assessment report. " + (study.Count == 1
        ? $"One scenario, {study.Lead.Name}."
        : $"{study.Count:N0} scenarios, {(study.Details.Length == study.Count ? "all" : study.Details.Length)} shown in detail. "
            + $"The summary is of {study.Lead.Name}.");

    public static Prose Status(StudyView study) => new("Stock status", string.Join(' ', [StatusOf(study.Lead), .. Spread(study)]));

    public static Prose Verdict(ScenarioView scenario) => new("Stock status", StatusOf(scenario));

    public static Figure? SsbAndF(StudyView study) => !study.Lead.HasFit ? null : new(
        $"SSB and mean F, {study.Lead.Name}",
        $"{StockEstimates.SsbAndMeanF(study.Lead)} {StockEstimates.Intervals(study.Lead)}",
        new Chart([StockEstimates.Panel(study.Lead, Quantity.Ssb), StockEstimates.Panel(study.Lead, Quantity.MeanF)]) { RowHeight = 215 });

    /// <summary>Fits that failed come first, and then the leading scenario. A message that several scenarios share is given once.</summary>
    public static Bullets Warnings(StudyView study)
    {
        Bullet[] bullets =
        [
            .. study.Warnings.Select(text => new Bullet("", text, Entry.Bad)),
            .. Shared(Entry.Bad, brief => brief.Converged ? [] : [NotConverged(brief.Verdict.Failure)]),
            .. study.Count > study.Briefs.Length ? [Unlisted(study)] : Array.Empty<Bullet>(),
            .. Shared(Entry.Warn, brief => [.. brief.Warnings, .. ChecksThatWarn(brief)]),
            .. Shared(null, brief => brief.Verdict.Notices),
        ];
        return new(
            $"Warnings and notices ({bullets.Length:N0})",
            bullets.Length > 0 ? bullets : [new("", "There are none, and every check passes.")]);

        IEnumerable<Bullet> Shared(string? tone, Func<Brief, string[]> messagesOf) => study.Briefs
            .OrderBy(brief => brief.Name != study.Lead.Name)
            .SelectMany(messagesOf, (brief, text) => new Bullet(brief.Name, text))
            .GroupBy(bullet => bullet.Text, bullet => bullet.Subject)
            .Select(group => new Bullet(study.Count == 1 ? "" : $"{Say.List([.. group], most: 4)}:", group.Key, tone));
    }

    private static string[] ChecksThatWarn(Brief brief) => brief is { Converged: true, ChecksThatWarn: [_, ..] warn }
        ? [$"{warn.Length} of {brief.Verdict.Checks.Length} checks warn{(warn.Length == 1 ? "s" : "")}: {CheckNames.Of(warn)}."]
        : [];

    private static string NotConverged(string? failure) => failure is null
        ? "The fit did not converge, so it has no standard errors, diagnostics or advice. Do not use its numbers."
        : $"There is no fit. {failure}";

    private static Bullet Unlisted(StudyView study) => new(
        $"{study.Count - study.Briefs.Length:N0} more scenarios:",
        $"{study.NotConverged - study.Briefs.Count(brief => !brief.Converged):N0} of them did not converge. "
        + "They are in tables/fits.csv, and their warnings in tables/warnings.csv.",
        Entry.Warn);

    private static string StatusOf(ScenarioView scenario)
    {
        if (!scenario.Converged) return $"Scenario {scenario.Name} gives no stock status. {NotConverged(scenario.Verdict.Failure)}";
        double median = scenario.Series(Quantity.Ssb).Take(scenario.Last + 1).Median();
        return $"In {scenario.LastCatchYear}, spawning stock biomass (SSB) was {Estimate(scenario, Quantity.Ssb)}, "
            + $"{Say.Fixed(scenario.Latest(Quantity.Ssb) / median, 2)} times its median over "
            + $"{Say.Span(scenario.Years[0], scenario.LastCatchYear)}, and mean F was "
            + $"{Estimate(scenario, Quantity.MeanF)}.{AgainstReference(scenario)}";
    }

    private static string AgainstReference(ScenarioView scenario)
    {
        if (!scenario.HasAdvice) return "";
        ReferencePoints all = scenario.Advice.ReferencePoints;
        Points<double> points = all.Points;
        Window current = scenario.Advice.Current.Window;
        double ssb = scenario.Advice.Status.Kobe.SsbOverSsbMsy.At(scenario.Last);
        double f = 1 / points.Fmsy;
        string fishing = $"current F ({Say.Span(current.FYears)})";
        string spr = $"leaves {Say.Fixed(points.CurrentPercentSpr, 0)}% of the unfished SSB per recruit";
        string biology = scenario.IsImported ? "the report's benchmark" : Say.Span(current.BiologyYears);
        return $" Under the biology of {biology}{(scenario.IsCorrected ? " and with bias correction" : "")}, "
            + (scenario.Advice.StockRecruit.BreakUnplaced
                ? $"{fishing} {spr}. The data do not place the hockey stick's break, so the stock is not judged against MSY."
                : double.IsFinite(ssb + f)
                ? $"SSB is {Say.Number(ssb)} times SSBmsy, and {fishing} is {Say.Number(f)} times Fmsy and {spr}"
                  + (all.Notes.Length > 0 ? "; see the warnings on the reference points." : ".")
                : $"there is no MSY, and {fishing} {spr}.");
    }

    private static string Estimate(ScenarioView scenario, Quantity quantity)
    {
        double lower = scenario.Lower(quantity).At(scenario.Last);
        double upper = scenario.Upper(quantity).At(scenario.Last);
        string interval =
            double.IsFinite(lower + upper) ? $"95% interval {Say.Number(lower)}–{Say.Number(upper)}" : "no interval could be estimated";
        return $"{Say.Number(scenario.Latest(quantity))} {scenario.UnitOf(quantity.Dimension).Name} ({interval})";
    }

    private static string[] Spread(StudyView study)
    {
        double[] ssb = [.. study.Briefs.Where(b => b.Converged && b.LastCatchYear == study.Lead.LastCatchYear).Select(b => b.LatestSsb)];
        string listed = study.Briefs.Length < study.Count ? " listed" : "";
        return ssb.Length < 2 ? [] :
        [
            $"Across {ssb.Length:N0}{listed} scenarios that converged, SSB in {study.Lead.LastCatchYear} runs from {Say.Number(ssb.Min())} "
            + $"to {Say.Number(ssb.Max())} {study.Lead.UnitOf(Dimension.Biomass).Name}.",
        ];
    }
}
