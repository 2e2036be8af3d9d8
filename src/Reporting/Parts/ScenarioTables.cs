using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The tables that have a row for each scenario.</summary>
internal static class ScenarioTables
{
    public static Table Scenarios(StudyView study)
    {
        ILookup<string, Brief> rivals = study.Briefs.Where(HasAic).ToLookup(brief => brief.Likelihood!);
        string[] groups = [.. rivals.Select(group => group.Key)];
        Dictionary<string, double> best =
            rivals.Where(set => set.Count() > 1).ToDictionary(set => set.Key, set => set.Min(b => b.Verdict.Aic));
        string cut = study.Briefs.Length < study.Count ? $" Of {study.Count:N0} scenarios, {study.Briefs.Length:N0} are listed." : "";
        int[] ends = [.. study.Briefs.Select(brief => brief.LastCatchYear).Distinct()];
        int[] common = ends.Length > 1 ? [ends.Min()] : [];
        var table = new Table(
            "Scenarios",
            "SSB, its 95% interval and mean F are of the last year with catch. Converged SAM fits share an AIC group if they have "
            + "the same catches, indices, years and F breaks. ΔAIC is from the lowest in the group; AICs of different groups cannot be "
            + $"compared. SSB and mean F are not bias-corrected; the reference points follow each scenario's setting.{cut}",
            [
                "Scenario", "Model", "Converged", "AIC group", "AIC", "ΔAIC", "Year", study.Lead.Label(Quantity.Ssb), "Lower", "Upper",
                "Mean F",
                "Mohn's rho of SSB", "SSB / SSBmsy", "Current F / Fmsy", "Current %SPR",
                .. common.SelectMany(year => new[] { study.Lead.UnitOf(Dimension.Biomass).Label($"SSB in {year}"), $"Mean F in {year}" }),
            ],
            [.. study.Briefs.Select(brief => (Entry[])
            [
                brief.Name, brief.Model, !brief.IsFitted ? "not checked" : Entry.YesOrNo(brief.Converged),
                Entry.Fixed(HasAic(brief) ? Array.IndexOf(groups, brief.Likelihood!) + 1 : double.NaN, 0),
                Entry.Fixed(HasAic(brief) ? brief.Verdict.Aic : double.NaN, 2),
                Entry.Fixed(HasAic(brief) ? brief.Verdict.Aic - best.GetValueOrDefault(brief.Likelihood!, double.NaN) : double.NaN, 2),
                Entry.Year(brief.LastCatchYear), brief.LatestSsb, brief.Lower, brief.Upper, brief.LatestF, Entry.Fixed(brief.Rho, 2),
                brief.SsbOverMsy, brief.FOverMsy, brief.PercentSpr,
                .. common.Select(year => Array.IndexOf(brief.Years, year))
                    .SelectMany(y => new Entry[] { brief.Ssb.At(y), brief.MeanF.At(y) }),
            ])]);
        return table.WithoutEmptyColumns();
    }

    /// <summary>For the short form: the scenarios in detail, and the columns that its summary speaks of.</summary>
    public static Table InBrief(StudyView study)
    {
        Brief[] shown = [.. study.Details.Select(scenario => study.Briefs.First(brief => brief.Name == scenario.Name))];
        Table table = Scenarios(study with { Briefs = shown });
        bool hasMsy = study.Lead.IsJudgedBy(Yardstick.Msy);
        return table.Only(c => !table.Header[c].Contains("AIC") && (hasMsy || !table.Header[c].Contains("msy"))) with
        {
            Caption = "SSB, its 95% interval and mean F are of the last year with catch, and are not bias-corrected."
                + (shown.Length < study.Count ? $" Of {study.Count:N0} scenarios, {shown.Length:N0} are listed." : ""),
        };
    }

    public static Table Convergence(StudyView study) => new Table(
        "Convergence",
        "A fit has converged if its Hessian is positive definite and its largest gradient on the search scale is at most 0.0001. "
        + "The nll is the negative log likelihood."
        + (study.Briefs.Any(brief => brief.Verdict.IsPenalised) ? $" A VPA minimises {Refits.Objective}, and has no AIC." : "")
        + (study.Briefs.Any(IsUntuned) ? " An untuned VPA minimises nothing: it has converged if its equation has one root." : ""),
        [
            "Scenario", "Converged", "Hessian positive definite", "Largest gradient", "Restarts", "Parameters", "nll", "λ", "Objective",
            "Warnings", "Checks that warn",
        ],
        [.. study.Briefs.Where(brief => brief.IsFitted).Select(brief => new Entry[]
        {
            brief.Name,
            Entry.YesOrNo(brief.Converged),
            IsUntuned(brief) ? Say.Undefined : Entry.YesOrNo(brief.Convergence is { HessianPositiveDefinite: true }),
            brief.Convergence?.LargestGradient,
            Entry.Fixed(brief.Convergence?.Restarts, 0),
            Entry.Fixed(brief.Convergence?.EstimatedParameters, 0),
            Entry.Fixed(brief.Verdict.Nll, 3),
            brief.Verdict.Lambda,
            Entry.Fixed(brief.Verdict.Objective, 3),
            Entry.Fixed(brief.Warnings.Length, 0),
            Entry.Fixed(brief.ChecksThatWarn.Length, 0),
        })]).WithoutEmptyColumns();

    public static Table Rho(StudyView study) => new(
        "Retrospective bias",
        $"{Peels.RhoDefinition(study.Details.Where(scenario => scenario.Diagnostics.Retrospective is not null))} "
        + "The forecast columns are the same, a year after the peel's last catch.",
        ["Scenario", "Peels", .. Quantity.Main.Select(q => q.Name), .. Quantity.Main.Select(q => $"{q.Name}, forecast")],
        [.. study.Details.Where(scenario => scenario.Diagnostics.Retrospective is not null).Select(scenario => (Entry[])
        [
            scenario.Name, Entry.Fixed(scenario.Diagnostics.Retrospective!.PeelsUsed, 0),
            .. Quantity.Main.Select(q => Entry.Fixed(scenario.Diagnostics.Retrospective!.MohnRho.At(q), 2)),
            .. Quantity.Main.Select(q => Entry.Fixed(scenario.Diagnostics.Retrospective!.ForecastRho.At(q), 2)),
        ])]);

    private static bool IsUntuned(Brief brief) => brief is { Converged: true, Verdict: { Model: "vpa", IsPenalised: false } };

    private static bool HasAic(Brief brief) => brief is { Converged: true, Likelihood: not null } && double.IsFinite(brief.Verdict.Aic);
}
