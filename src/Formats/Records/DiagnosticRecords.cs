using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A scenario's diagnostics as records of the results.</summary>
internal sealed class DiagnosticRecords(ScenarioResult result)
{
    private readonly Scenario scenario = result.Scenario;

    public Results.Diagnostics All() => new(
        result.Jitter is { } jitter ? Of(jitter) : null,
        result.Retrospective is { } retrospective ? Of(retrospective) : null,
        result.LeaveOneOut is { } refits ? scenario.Fitted!.SourceNames().With(refits.Select(Of)) : null,
        result.Residuals() is { } residuals ? Of(residuals) : null,
        result.OneStepAhead is { } oneStep ? Of(oneStep) : null,
        result.Profiles is [] ? null : new(result.Profiles.Select(p => (scenario.Fitted!.NameOfProfile(p.Parameter), Of(p)))),
        result.Stepwise is { } stepwise ? Of(stepwise) : null,
        result.LambdaSearch is { } search
            ? new(search.Peels, search.Chosen ?? double.NaN, search.IsOnEdge, [.. search.Trials.Select(Of)])
            : null,
        result.Bootstrap is { } bootstrap ? Of(bootstrap) : null);

    public Results.Bootstrap Of(Bootstrap bootstrap)
    {
        Percentiles all = bootstrap.Parameters;
        return new(
            bootstrap.Replicates,
            bootstrap.Converged,
            FitRecords.ParameterNames(scenario, result.Fit!)
                .With(all.Se.Select((se, i) => new Results.Percentiles<double>(se, all.Lower[i], all.Median[i], all.Upper[i]))),
            Enum.GetValues<SeriesKind>()
                .ByQuantity(bootstrap.Series.Select(of => new Results.Percentiles<double[]>(of.Se, of.Lower, of.Median, of.Upper))));
    }

    private Results.Jitter Of(JitterResult jitter) => new(
        jitter.Nll,
        jitter.DefaultNll,
        jitter.ReplacesFit,
        new(jitter.Optima.FirstOrDefault()?.Nll ?? double.NaN, jitter.BestStart + 1 ?? double.NaN),
        [
            .. jitter.Optima.Select(optimum => new Results.JitterOptimum(
                optimum.Nll, optimum.TerminalSsb, optimum.Starts, (double)optimum.Starts / jitter.Nll.Length, optimum.FirstStart + 1)),
        ],
        StartsOf(scenario.Fitted!));

    /// <summary>They follow from the seed, so they are worked out here and not stored.</summary>
    private Results.Named<double[]> StartsOf(StockModel fitted)
    {
        DiagnosticSettings settings = scenario.Diagnostics;
        ParameterValue[][] starts = fitted.Model.StartsOf(
            fitted.Stock, Enumerable.Range(0, settings.Jitter).Select(number => Jitter.StartOf(fitted.Seed, settings, number).Scatter!));
        return new(starts[0].Select((first, p) => (fitted.NameOf(first.Parameter), Array.ConvertAll(starts, start => start[p].Value))));
    }

    private static Results.Refit Of(Refit refit) => new(
        refit.Converged,
        refit.Failure,
        refit.Nll,
        FitRecords.DiagnosisOf(refit.Diagnosis),
        refit.Objective,
        refit.Converged ? FitRecords.Of(refit.Series) : null);

    private static Results.ResidualTests Of(ResidualTests tests) =>
        new(tests.Count, tests.Mean, tests.Sd, tests.Autocorrelation, tests.BiasP, tests.AutocorrelationP, tests.NormalityP);

    private Results.Stepwise Of(StepwiseResult stepwise) => new(
        stepwise.Candidates.Last(candidate => candidate.Chosen).Aic,
        SettingsText.Of(stepwise.Chosen, scenario.Diagnostics.Stepwise!.IsOfConfig),
        [.. stepwise.Candidates.Select(c => new Results.Candidate(c.Step, c.Change, c.Nll, c.Aic, c.Chosen))]);

    private static Results.LambdaTrial Of(LambdaTrial trial) => new(
        trial.Lambda,
        trial.Converged,
        trial.Objective,
        trial.PeelsUsed,
        Retrospective.Quantities.ByQuantity(trial.MohnRho),
        [
            .. trial.Failures
                .Select(peel => new Results.FailedPeel(peel.LastCatchYear, peel.Failure, FitRecords.DiagnosisOf(peel.Diagnosis))),
        ]);

    private Results.Retrospective Of(RetrospectiveResult retrospective)
    {
        return new(
            scenario.Diagnostics.RhoConvention.Word(),
            retrospective.PeelsUsed,
            Retrospective.Quantities.ByQuantity(retrospective.MohnRho),
            Retrospective.Quantities.ByQuantity(retrospective.ForecastRho),
            scenario.IndexNames.With(retrospective.Skills.Select((skill, k) => new Results.Hindcast(skill.Mase, [.. PointsOf(k)]))),
            [.. retrospective.Peels.Select(Of)],
            retrospective.RhoOfNumbers is [] ? null : new(retrospective.RhoOfNumbers, retrospective.RhoOfF));

        IEnumerable<Results.HindcastPoint> PointsOf(int k) =>
            from peel in retrospective.Peels
            let point = peel.Hindcasts[k]
            where point is not null
            select new Results.HindcastPoint(peel.LastCatchYear, new(point.Year, point.Observed, point.Predicted, point.LastSeen));
    }

    private Results.Peel Of(Peel peel) => new(
        peel.LastCatchYear,
        peel.YearOfRho(scenario.Diagnostics.RhoConvention),
        (scenario.Stock.Years with { Last = peel.LastYear }).Numbers(),
        [.. peel.DroppedIndices.Select(k => scenario.IndexNames[k])],
        Of(peel.Refit),
        peel.Refit.Converged ? Retrospective.Quantities.ByQuantity(peel.Forecast) : null);

    private Results.Residuals Of(Residuals residuals) => new(
        residuals.Catch.Matrix(),
        scenario.IndexNames.With(residuals.Indices),
        residuals.ProcessN.Matrix(),
        residuals.ProcessF.Matrix(),
        scenario.FleetNames.IfAny(
            residuals.Fleets.Select(fleet => new Results.FleetResiduals(fleet.Catch.Matrix(), fleet.ProcessF?.Matrix()))),
        residuals.Tags is [] ? null : residuals.Tags);

    private Results.OneStepAhead Of(OneStepResult oneStep) => new(
        oneStep.Catch.Matrix(),
        scenario.IndexNames.With(oneStep.Indices),
        new(Of(oneStep.CatchTests), scenario.IndexNames.With(oneStep.IndexTests.Select(Of))),
        scenario.FleetNames.IfAny(oneStep.Fleets.Select(fleet => fleet.Matrix())));

    private Results.Profile Of(ProfileResult profile)
    {
        return new(
            profile.Values,
            Nll: Along(point => point.Nll),
            TerminalSsb: Along(point => point.TerminalSsb),
            new(
                Catch: Along(point => point.Parts?.Catch),
                ProcessN: Along(point => point.Parts?.ProcessN),
                ProcessF: Along(point => point.Parts?.ProcessF),
                Laplace: Along(point => point.Parts is { } parts
                    ? point.Nll - parts.Catch - parts.ProcessN - parts.ProcessF - parts.Indices.Sum() - (parts.Tags ?? 0)
                    : null),
                scenario.IndexNames.With(scenario.IndexNames.Select((_, k) => Along(point => point.Parts?.Indices[k]))),
                scenario.Stock.Tags is null ? null : Along(point => point.Parts?.Tags)));

        double[] Along(Func<FitSummary, double?> valueOf) =>
            profile.Points.Each(point => point is null ? double.NaN : valueOf(point) ?? double.NaN);
    }
}
