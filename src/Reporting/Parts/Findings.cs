using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The running text of the short form. It states what the results hold, and recommends nothing.</summary>
internal static class Findings
{
    private const int RecentYears = 10, MostListed = 10;

    public static Prose Main(StudyView study) => Text([.. Overview.Status(study).Paragraphs, Outlook(study.Lead)]);

    public static Prose? Data(StudyView study)
    {
        ScenarioView lead = study.Lead;
        if (!lead.HasData || lead.IsImported) return null;
        StockData data = lead.Data;
        string[] surveys = [.. data.Index.Values.GroupBy(index => index.Survey).Select(survey => $"{survey.Key} ({Observed(survey)})")];
        return Text(
            $"The assessment covers {Say.Span(lead.Years)} and ages {lead.Ages[0]} to {lead.Ages[^1]}{(data.PlusGroup ? "+" : "")}"
                + (lead.PlusGroupChanges ? ", with a younger plus group in some years. " : ". ")
                + Course(lead, lead.IsFinishedVpa ? "The catch" : "The reported catch",
                    lead.Scaled(Quantity.Catch, data.CatchInWeight), lead.UnitOf(Dimension.Biomass).Name),
            (surveys is [] ? "There is no abundance index. "
                : $"The model is fitted to {surveys.Length} abundance ind{(surveys.Length == 1 ? "ex" : "ices")}: "
                    + $"{Say.List(surveys, MostListed)}. ")
                + $"In {lead.LastCatchYear}, natural mortality (M) is {Say.Number(data.NaturalMortality[0][lead.Last])} per year at the "
                + $"youngest age and {Say.Number(data.NaturalMortality[^1][lead.Last])} at the oldest.");

        string Observed(IEnumerable<IndexData> survey) =>
            lead.Years.Where((_, y) => survey.Any(index => double.IsFinite(index.Values[y]))).ToArray() is [var first, ..] years
                ? Say.Span(first, years[^1])
                : Say.Undefined;
    }

    public static Prose Model(StudyView study)
    {
        ScenarioView lead = study.Lead;
        string model = lead.IsImported ? "a Stock Synthesis model, which is projected as it was reported"
            : lead.IsFinishedVpa ? "a virtual population analysis (VPA) that was made elsewhere, whose numbers and F are taken as given"
            : lead.Verdict.Model == "vpa"
                ? "a virtual population analysis (VPA), which takes the catch at age as exact"
                    + (lead.Verdict.Lambda is > 0 and var lambda ? $", with a ridge penalty on the last year's F of weight {lambda}" : "")
                    + TerminalRule(lead)
                : "a state-space assessment model (SAM), which allows for error both in the observations and in the stock's dynamics";
        string rho = lead.Diagnostics.Retrospective is { PeelsUsed: > 0 } peels
            ? $" Over {Say.Count(peels.PeelsUsed, "retrospective peel")}, Mohn's rho is {Say.Fixed(peels.MohnRho.At(Quantity.Ssb), 2)} "
                + $"for SSB and {Say.Fixed(peels.MohnRho.At(Quantity.MeanF), 2)} for mean F; a positive value means that later data "
                + "lowered the estimate."
            : lead.IsImported ? "" : " It has no retrospective analysis.";
        string verdict = !lead.Converged ? " The fit did not converge."
            : lead.IsImported || lead.IsFinishedVpa || lead.Setting("model.terminal_rule") == "mean-f" ? ""
            : " The fit converged.";
        string[] titled =
            [.. study.Details.Where(s => s.Results.Title != study.Name).Select(s => $"{s.Name} is “{s.Results.Title}”.")];
        return Text(
            $"Scenario {lead.Name} is {model}.{verdict}{rho}",
            study.Details.Length < 2 ? "" : string.Join(' ', [
                $"It is compared with {Say.List([.. study.Details.Skip(1).Select(s => s.Name)], MostListed)}, whose differences are in "
                    + "the annex.",
                .. titled]));
    }

    public static Prose? ReferencePoints(StudyView study)
    {
        ScenarioView lead = study.Lead;
        if (!lead.HasAdvice) return null;
        ReferencePoints all = lead.Advice.ReferencePoints;
        return Text(string.Join(' ', [
            $"Current F, the mean of {Say.Span(lead.Advice.Current.Window.FYears)}, leaves {Say.Fixed(all.Points.CurrentPercentSpr, 0)}% "
                + $"of the unfished SSB per recruit under the biology of {Judgement.Biology(lead)}.",
            .. all.Windows.Values.Select(
                w => $"With the F of {Say.Span(w.Window.FYears)} and the biology of {Say.Span(w.Window.BiologyYears)}, "
                + $"the share is {Say.Fixed(w.Points.CurrentPercentSpr, 0)}%."),
            lead.IsImported ? "" : Course(
                lead,
                "The unfished SSB per recruit (SPR0), which follows weight, maturity and M,",
                all.ByYear.Points.Spr0.Times(lead.UnitOf(Dimension.Weight).Factor),
                lead.UnitOf(Dimension.Weight).Name),
            .. all.Notes]));
    }

    public static Prose? History(StudyView study)
    {
        ScenarioView lead = study.Lead;
        if (!lead.Converged) return null;
        double[] recruits = lead.Series(Quantity.Recruitment)[..(lead.Last + 1)];
        string fish = lead.UnitOf(Dimension.Numbers).Name;
        return Text(
            $"{Of(Quantity.Ssb)} {Of(Quantity.Biomass)}",
            Of(Quantity.Recruitment) + (recruits.Length <= RecentYears ? ""
                : $" It averaged {Say.Number(recruits.TakeLast(RecentYears).Average())} {fish} over the last {RecentYears} years, and "
                    + $"{Say.Number(recruits.Average())} over all."),
            $"{Of(Quantity.MeanF)} "
                + Course(lead, "The catch", lead.Series(Quantity.Exploitation).Times(100), "per cent of the total biomass"));

        string Of(Quantity quantity) => Course(lead, quantity.Name, lead.Series(quantity), lead.UnitOf(quantity.Dimension).Name);
    }

    public static Prose? Projections(StudyView study)
    {
        ScenarioView lead = study.Lead;
        return Text(
            lead.Results.Advice?.Projection is not { } projection ? ""
                : $"The stock is projected to {projection.Years[^1]} under {projection.Policies.Count} "
                    + $"polic{(projection.Policies.Count == 1 ? "y" : "ies")}. "
                    + $"{ProjectionParts.Simulation(projection, withErrors: false)} {ProjectionParts.Assumptions(lead)}",
            lead.Results.Forecast is not { } forecast ? ""
                : $"The short-term forecast covers {Say.Span(forecast.Years)}, with {Say.Count(forecast.Options.Count, "option")}. "
                    + string.Join(
                        ' ', ForecastParts.Options(lead).Items.Select(option => $"{option.Subject}: {option.Text.TrimEnd('.')}.")))
            is { Paragraphs: not [] } text ? text : null;
    }

    private static string TerminalRule(ScenarioView vpa)
    {
        string? years = vpa.Setting("model.reference_years")?.Trim('[', ']').Replace("\"", "", StringComparison.Ordinal);
        return vpa.Setting("model.terminal_rule") switch
        {
            "mean-f" => $". It is not tuned to any index: the last year's F is the mean of {years}, and there are no standard errors",
            "selectivity-update" => $". The last year has the selectivity of {years}",
            "given-selectivity" => ". The last year's selectivity is given",
            _ => "",
        } + (vpa.Setting("model.index_term") == "least-squares" ? ". It is fitted by least squares, which give no standard errors" : "");
    }

    private static Prose Text(params string[] paragraphs) =>
        new("", [.. paragraphs.Select(text => text.Trim()).Where(text => text.Length > 0)]) { Cites = true };

    /// <summary>The chance of each policy in the last year. One path without error has none.</summary>
    private static string Outlook(ScenarioView lead)
    {
        if (lead.Results.Advice is not { Projection: { Replicates: > 0 } projection } advice) return "";
        if (Chances(projection) is not [_, ..] own) return "";
        return $"The probability that SSB in {projection.Years[^1]} is above that of {lead.LastCatchYear} is {Say.List(own, MostListed)}."
            + (advice.FullProjection is { } full
                ? $" With full uncertainty, in which weight and maturity may change too, it is {Say.List(Chances(full), MostListed)}."
                : "");

        static string[] Chances(Projection of) =>
        [
            .. from policy in of.Policies
               where policy.Value.Outcome is not null
               select $"{Entry.Percent(policy.Value.Outcome!.ProbabilityAboveLatestSsb[^1]).Text}% under {policy.Key}",
        ];
    }

    /// <summary>A yearly series up to the last catch: its last value, its highest and its lowest.</summary>
    private static string Course(ScenarioView scenario, string subject, double[] values, string unit)
    {
        (double Year, double Value)[] known =
            [.. scenario.Years.Zip(values).Take(scenario.Last + 1).Where(one => double.IsFinite(one.Second))];
        if (known is []) return "";
        string latest = $"{subject} was {Say.Number(known[^1].Value)} {unit}";
        ((double Year, double Value) high, (double Year, double Value) low) =
            (known.MaxBy(one => one.Value), known.MinBy(one => one.Value));
        return high.Value == low.Value ? $"{latest} throughout." : $"{latest} in {known[^1].Year}. It was highest in {high.Year}, at "
            + $"{Say.Number(high.Value)}, and lowest in {low.Year}, at {Say.Number(low.Value)}.";
    }
}
