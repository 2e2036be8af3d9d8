using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The first screen, and the words that open each scenario.</summary>
internal static class Overview
{
    public static string Subtitle(StudyView study, bool isShort) =>
        isShort ? "Stock assessment: executive summary of scenario "
            + $"{study.Lead.Name}{(study.Count > 1 ? $", one of {study.Count:N0}" : "")}."
        : study.Count == 1 ? $"Stock assessment report. One scenario, {study.Lead.Name}."
        : $"Stock assessment report. {study.Count:N0} scenarios, {(study.Details.Length == study.Count ? "all" : study.Details.Length)} "
            + $"shown in detail. The summary is of {study.Lead.Name}.";

    public static Prose Status(StudyView study) =>
        new("Stock status", [string.Join(' ', [StatusOf(study.Lead), .. Spread(study)]), .. AbcParts.Line(study.Lead)]);

    public static Prose Verdict(ScenarioView scenario) => new("Stock status", StatusOf(scenario));

    public static Figure? SsbAndF(StudyView study) => !study.Lead.HasFit ? null : new(
        $"SSB and mean F, {study.Lead.Name}",
        $"{StockEstimates.SsbAndMeanF(study.Lead)} {StockEstimates.Intervals(study.Lead)}",
        new Chart([StockEstimates.Panel(study.Lead, Quantity.Ssb), StockEstimates.Panel(study.Lead, Quantity.MeanF)]) { RowHeight = 215 });

    private static string StatusOf(ScenarioView scenario) => !scenario.Converged
        ? $"Scenario {scenario.Name} gives no stock status. {Cautions.NotConverged(scenario.Verdict.Failure)}"
        : $"In {scenario.LastCatchYear}, spawning stock biomass (SSB) was {Estimate(scenario, Quantity.Ssb)}, and mean F was "
            + $"{Estimate(scenario, Quantity.MeanF)}. {Judgement.Of(scenario)}";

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
