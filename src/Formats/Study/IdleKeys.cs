using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// Notices of keys that do nothing in a scenario, or less than they seem to, because of its other settings. They are not refused, since
/// a scenario often inherits them.
/// </summary>
internal static class IdleKeys
{
    public static IEnumerable<string> In(TomlValue settings, Scenario scenario)
    {
        foreach ((bool applies, string because, StudyKey[] keys) in Reasons(scenario).Concat(OfVpa(settings, scenario)))
        {
            if (!applies || Array.FindAll(keys, key => settings.At(key.Path) is not null) is not [_, ..] idle) continue;
            yield return $"{Words.List(idle)} {(idle.Length == 1 ? "has" : "have")} no effect {because}.";
        }

        if (scenario is { Model: VpaSettings { IsTuned: false }, Simulation: { Replicates: > 0, ProcessError: ProcessError.None } })
        {
            yield return "An untuned VPA has no index and takes the catch as exact, so every simulated replicate has the same data.";
        }

        if (scenario.Advice is not { } advice) yield break;
        if (scenario.Model is AnnualModel && advice.Projection is { } projection && settings.At(ProjectionKeys.Uncertainty.Path) is null
            && !VpaCheck.CanBeFull(projection.Future, scenario))
        {
            yield return "No risk table with full uncertainty stands beside the projection's, because "
                + (advice.Reference.CurveMethod is not null ? "curves are drawn only about a plain least-squares fit."
                    : scenario.Stock.YoungerPlusGroups is [] ? "the model has no standard errors."
                    : "the plus group changes age.");
        }

        if (advice is { Abc: { } abc, Projection.Future: var nature })
        {
            yield return "The ABC follows what [projection] states, and has its own defaults for the rest: "
                + $"{AbcText.Assumptions(scenario)}."
                + (abc.Future.KnownCatches.Length > nature.KnownCatches.Length ? " The projection does not take abc.known_catch." : "");
        }

        if (scenario.Model is SamSettings { HeavyN: not [] } && advice.Projection is not null)
        {
            yield return "The projection's errors in recruitment and survival are normal, with the variance of the model's heavy-tailed "
                + "ones. "
                + "It understates the risk of a rare large one.";
        }

        if (settings["reference_points"] is { Content: false })
        {
            string what = scenario.Model is not AnnualModel ? "a Stock Synthesis report" : advice.Abc is null ? "a projection" : "the ABC";
            yield return $"reference_points = false, but {what} always has reference points. They are given with their default settings.";
        }

        if (advice.Projection?.Future.KeepsBiologyOf(advice.Reference.Current) == false)
        {
            yield return "The projection's biology is not that of [current]. Its policies and levels name the reference points of current "
                + "biology, as reported. A closed loop is scored against those of the future's.";
        }

        if (advice.Projection?.Future.Shifts is [_, ..])
        {
            yield return "Reference points leave out projection.shift: those that policies and levels name, and those of a closed loop.";
        }
    }

    /// <summary>Those that an untuned VPA has no use for are dropped before they are read, with a notice of their own.</summary>
    private static (bool Applies, string Because, StudyKey[] Keys)[] OfVpa(TomlValue settings, Scenario scenario)
    {
        if (scenario.Model is not VpaSettings vpa) return [];
        string underRule = $"under the rule \"{vpa.Rule.Word()}\"";
        bool isPenalised = vpa.Lambda != 0;
        return
        [
            (!vpa.UsesReferenceYears, underRule, [VpaKeys.ReferenceYears]),
            (vpa.Rule != TerminalRule.GivenSelectivity, underRule, [VpaKeys.Selectivity]),
            (vpa.Rule != TerminalRule.SelectivityUpdate, underRule, [VpaKeys.Scale, VpaKeys.Average]),
            (!scenario.Stock.PlusGroupRisesIn(scenario.Stock.Years), "as the plus group never rises in age", [VpaKeys.Rise]),
            (vpa.IsTuned && !isPenalised, "with a lambda of 0",
                Enabled(VpaKeys.Penalty, VpaKeys.PenaltyAges, VpaKeys.Eta, VpaKeys.EtaAges, VpaKeys.OtherAges)),
            (isPenalised && vpa.Penalty is null, "on a penalty on the parameters", Enabled(VpaKeys.PenaltyAges, VpaKeys.Eta)),
            (isPenalised && vpa.Penalty?.Eta is null, "unless model.eta splits the penalty", Enabled(VpaKeys.EtaAges, VpaKeys.OtherAges)),
            (isPenalised && vpa.Penalty?.Eta is not null, "beside model.eta, which has ages of its own", Enabled(VpaKeys.PenaltyAges)),
        ];

        StudyKey[] Enabled(params StudyKey[] keys) => Array.FindAll(keys, key => settings.At(key.Path)?.Content is not false);
    }

    private static (bool Applies, string Because, StudyKey[] Keys)[] Reasons(Scenario scenario)
    {
        AdviceSettings? advice = scenario.Advice;
        bool isAnnual = scenario.Model is AnnualModel, isFitted = scenario.Fitted is not null;
        bool hasPeels = scenario.Diagnostics.Retrospective > 0;
        bool hasBacktest = scenario.Diagnostics.Backtest > 0;
        bool hasChance =
            advice is { StochasticMsyReplicates: > 0 } or { Projection.Replicates: > 0 } or { Abc.Replicates: > 0 }
                or { Abc.MsyReplicates: > 0 } || scenario.ClosedLoop?.Replicates > 0;
        bool isPeeled = hasPeels || scenario.Model is VpaSettings { Lambda: null };
        bool resamplesBiology = advice?.Projection?.Future.Biology == BiologyRule.Resampled;
        FleetSettings[] fleets = (scenario.Model as SamSettings)?.Fleets() ?? [];
        ClosedLoopSettings? loop = scenario.ClosedLoop;
        bool estimatesPower = scenario.Stock.Indices.Any(index => index.Power is null);
        return
        [
            (isFitted && !hasPeels, "without diagnostics.retrospective", [DiagnosticKeys.RhoLimits]),
            (isFitted && !hasPeels && !hasBacktest, "without diagnostics.retrospective", [DiagnosticKeys.RhoConvention]),
            (advice?.Projection is null && hasBacktest, "without a projection", [DiagnosticKeys.Backtest]),
            (isFitted && !isPeeled, "without diagnostics.retrospective", [DiagnosticKeys.RefitPowers]),
            (isPeeled && !estimatesPower, "as no power is estimated", [DiagnosticKeys.RefitPowers]),
            (isFitted && scenario.Diagnostics.Jitter == 0, "without diagnostics.jitter", [DiagnosticKeys.JitterSd]),
            (fleets is [_, ..] && fleets.All(fleet => fleet.FCorrelation >= FCorrelation.None), "without a correlation",
                [ModelKeys.FCorrelationSigned]),
            (fleets is [{ FCorrelation: FCorrelation.Separable }], "on separable F", [ModelKeys.FSd, ModelKeys.FHeavyTails]),
            (scenario.Forecast?.Basis.Replicates == 0, "on a path without random error", [ForecastKeys.NoiseInF]),
            (advice?.Abc?.NeedsMsy() == false, "as Fmsy and the three levels are given",
                [AbcKeys.MsyYears, AbcKeys.MsyReplicates, AbcKeys.LimitPercent, AbcKeys.BanPercent]),
            (advice?.Abc is { Limit: not null } limited && limited.NeedsMsy(), "on the rule, whose limit is given", [AbcKeys.LimitPercent]),
            (advice?.Abc is { Ban: not null } banned && banned.NeedsMsy(), "on the rule, whose ban level is given", [AbcKeys.BanPercent]),
            (advice?.Projection?.Future.BlockYears > 0
                && advice.Reference is { CurveAutocorrelation: true } or { CurveMethod.IsTwoStep: true },
                "on backward resampling", [PointKeys.StockRecruitAutocorrelation]),
            (advice is null, "without reference points", [CurrentKeys.FYears, CurrentKeys.BiologyYears, CurrentKeys.Values]),
            (
                isFitted && advice?.Reference.Curve == CurveChoice.Model,
                "on the advice, which has the model's own curve, but only on the curves that are listed beside it",
                [PointKeys.StockRecruitYears, PointKeys.StockRecruitAutocorrelation]),
            (scenario.Model is not SamSettings, "as only a SAM has process error in survival", [ProjectionKeys.SurvivalError]),
            (
                !hasChance,
                "on a path without random error",
                [
                    ProjectionKeys.SelectivityDrift, RecruitmentKeys.Error, RecruitmentKeys.Years, RecruitmentKeys.Sd,
                    RecruitmentKeys.MeanCorrected, RecruitmentKeys.BlockYears,
                    .. scenario.Model is SamSettings ? [ProjectionKeys.SurvivalError] : Array.Empty<StudyKey>(),
                    .. resamplesBiology ? [ProjectionKeys.Biology] : Array.Empty<StudyKey>(),
                ]),
            (!hasChance && !isAnnual, "as a report has no last deviation to carry over", [RecruitmentKeys.Autocorrelation]),
            (scenario.ClosedLoop?.Replicates == 0, "on a path without random error", [LoopKeys.ImplementationSd]),
            (loop?.Procedures.Any(named => named.NeedsPilot) == false, "without a short cut or a tuned assessment", [LoopKeys.Pilot]),
            (loop?.Procedures.All(named => named.Assessor is null) == true, "without an assessment in the loop", [LoopKeys.ReportedShare]),
            (
                loop?.Procedures.All(named => named.Assessor is null && named.Procedure.Indices is []) == true,
                "where no procedure reads an index",
                [LoopKeys.CatchabilityDrift]),
            (scenario.Simulation?.Replicates == 0, "without simulation.replicates", [SimulationKeys.EstimateWith]),
            (
                scenario.Simulation is { Replicates: 0, Export: 0 },
                "on a parametric bootstrap, which has observation error only",
                [SimulationKeys.ProcessError]),
        ];
    }
}
