using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Fits;

/// <summary>Puts the evidence on a fit into words, under the study's own names.</summary>
internal static class FitWarnings
{
    /// <param name="fit">Null if the likelihood could not be evaluated at any start.</param>
    public static IEnumerable<Warning> Of(StockModel fitted, Fit? fit) =>
        fitted.Model.WarningsOfData(fitted, fit).Concat(fit is null ? [] : OfSearch(fitted, fit));

    private static IEnumerable<Warning> OfSearch(StockModel fitted, Fit fit)
    {
        Convergence convergence = fit.Convergence;
        if (convergence.LargestGradient > Optimum.PitGradient && fitted.Model.HasRandomEffects)
        {
            yield return new(
                "gradient",
                null,
                "The search fell where the data barely determine some numbers or F, and the Laplace approximation breaks down.",
                convergence.Undetermined.Length > 0
                    ? "See the warning that names their ages and years."
                    : "Remove an F break year near the end of the data, raise an SD that is fixed near zero, or try diagnostics.jitter.");
        }
        else if (convergence.LargestGradient > Optimum.GradientTolerance)
        {
            Parameter steepest =
                fit.Parameters.Where(p => p.Status is not (ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary))
                .Where(p => double.IsFinite(p.Gradient)).MaxBy(p => Math.Abs(p.Gradient))!.Parameter;
            string name = fitted.NameOf(steepest);
            yield return new(
                "gradient",
                name,
                $"The search stalled with a gradient of {convergence.LargestGradient:g2} in {name}.",
                Simplify(steepest, name));
        }

        if (!convergence.PeaksSettled)
        {
            yield return new(
                "selectivity",
                null,
                "The age with the largest F kept changing, so the vulnerable index has no settled optimum.",
                "Give that index a catch_share, narrow its ages, or let it measure \"biomass\".");
        }

        foreach (IGrouping<int, IndexYear> ties in convergence.PeakTies.GroupBy(tie => tie.Index))
        {
            yield return new(
                "selectivity",
                null,
                $"For index {fitted.IndexNames[ties.Key]}, two ages tie for the largest F in "
                + $"{string.Join(", ", ties.Select(tie => tie.Year))}. "
                + "The likelihood has a kink there, so other programs may stop at a slightly different nll.",
                "None is needed. A catch_share with a clear peak would remove the tie.");
        }

        foreach (ParameterEstimate estimate in fit.Parameters)
        {
            if (WarningOf(estimate, fitted.NameOf(estimate.Parameter)) is { } warning) yield return warning;
        }
    }

    private static Warning? WarningOf(ParameterEstimate p, string name) => p.Status switch
    {
        ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary or ParameterStatus.NoEffect
            when p.Parameter.Kind == ParameterKind.TerminalF => new(
            "runaway", name, $"{name} has no optimum: the search left it at {p.Estimate:g2}, where the indices do not hold it.",
            Simplify(p.Parameter, name)),
        ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary =>
            AtBoundary(p.Parameter, name, p.Status == ParameterStatus.AtUpperBoundary),
        ParameterStatus.PoorlyDetermined => new(
            "poorly-determined",
            name,
            $"{name} is poorly determined: its 95% interval runs from {p.Lower:g3} to {p.Upper:g3}.",
            Simplify(p.Parameter, name)),
        ParameterStatus.NoEffect => new(
            "no-effect", name, $"{name} has no effect on the likelihood here, so its value means nothing.", Simplify(p.Parameter, name)),
        ParameterStatus.NotIdentified => new(
            "not-identified",
            name,
            $"The Hessian is not positive definite: the data do not determine {name}.",
            Simplify(p.Parameter, name)),
        _ => null,
    };

    private static Warning AtBoundary(Parameter parameter, string name, bool upper)
    {
        (string boundary, string cure) = (parameter.Kind, upper) switch
        {
            (ParameterKind.Beta, false) =>
                ("0: recruitment shows no density dependence", "Set model.fixed = { beta = 0 }, or model.recruitment = \"random-walk\"."),
            (ParameterKind.Beta, true) => (
                "infinity: recruitment does not depend on SSB, and only alpha / beta has a meaning",
                "Set model.recruitment = \"random-walk\"."),
            (ParameterKind.FCorrelation, false) => ("0: F changes independently at each age", "Set model.f_correlation = \"none\"."),
            (ParameterKind.SignedFCorrelation, false) =>
                ("its lowest: F changes in opposite ways at different ages", "Set model.f_correlation = \"none\"."),
            (ParameterKind.CatchGap or ParameterKind.IndexGap, true) =>
                ("infinity: the errors do not correlate with those of the age before", Simplify(parameter, name)),
            (ParameterKind.FCorrelation or ParameterKind.SignedFCorrelation, true) =>
                ("1: F changes in step at all ages", "Set model.fixed = { f_correlation = 0.999 }."),
            (ParameterKind.RecruitmentAutocorrelation, _) =>
                (upper ? "1" : "-1", "Set model.recruitment_autocorrelation = false, or change model.recruitment."),
            (ParameterKind.Power, _) => ("0: the index does not rise with abundance", "Set the index's power = 1, or its use = false."),
            _ => ("0", Simplify(parameter, name)),
        };
        return new(
            "boundary", name, $"{name} is at its boundary, {boundary}. It has no standard error, and the others treat it as known.", cure);
    }

    private static string Simplify(Parameter parameter, string name) => parameter.Kind switch
    {
        ParameterKind.Q => $"Give the index more years, set its use = false, or fix \"{name}\" in model.fixed.",
        ParameterKind.Power => "Set the index's power = 1.",
        ParameterKind.TerminalF =>
            $"If it is large, raise model.lambda. If it is small, add an index of that cohort, or fix \"{name}\" in model.fixed.",
        ParameterKind.Recruits => $"End data.years at the last catch, or fix \"{name}\" in model.fixed.",
        ParameterKind.FSd or ParameterKind.NSd or ParameterKind.CatchSd =>
            $"Merge its ages with a neighbouring group in model.{name[..name.IndexOf('[')]}, or fix it, as in model.fixed = "
            + $"{{ \"{name}\" = 0.01 }}.",
        ParameterKind.IndexSd => $"Give the index the sd_group of another, or fix it, as in model.fixed = {{ \"{name}\" = 0.2 }}.",
        ParameterKind.Alpha or ParameterKind.Beta => $"Fix {name} in model.fixed, or set model.recruitment = \"random-walk\".",
        >= ParameterKind.CatchScale => $"Tie \"{name}\" to another of its kind in model.tied, or fix it in model.fixed.",
        ParameterKind.FCorrelation or ParameterKind.SignedFCorrelation =>
            "Fix f_correlation in model.fixed, or set model.f_correlation = \"none\".",
        _ => "Set model.recruitment_autocorrelation = false.",
    };
}
