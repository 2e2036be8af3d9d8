using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Fits;

/// <summary>Puts the evidence on a fit into words, under the study's own names.</summary>
internal static class FitWarnings
{
    private const string SmoothCurve = "The curves \"bent-hyperbola\" and \"logistic-hockey-stick\" have no kink.";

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
                steepest.Definition.Cure(name));
        }

        if (!convergence.PeaksSettled && fitted.Model.HasKinkInCurve)
        {
            yield return new("hockey-stick", null, "The years on each side of the hockey stick's break kept changing.", SmoothCurve);
        }
        else if (!convergence.PeaksSettled)
        {
            yield return new(
                "selectivity",
                null,
                "The age with the largest F kept changing, so the vulnerable index has no settled optimum.",
                "Give that index a catch_share, narrow its ages, or let it measure \"biomass\".");
        }

        foreach (IGrouping<int, IndexYear> ties in convergence.PeakTies.GroupBy(tie => tie.Index))
        {
            if (ties.Key == IndexYear.OfBreak)
            {
                string problem =
                    $"The hockey stick breaks at the very SSB of {CellText.Years(ties.Select(tie => tie.Year))}. The likelihood "
                    + "has a kink there, so other programs may stop at a slightly different nll, and beta's standard error is a rough one.";
                yield return new("hockey-stick", "beta", problem, $"None is needed. {SmoothCurve}");
                continue;
            }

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
        _ when p.Parameter.HasRunAwayTo(p.Estimate) => new(
            "runaway", name, $"{name} has no optimum: the search took it to {(p.Estimate < 1 ? "0" : "infinity")}.",
            p.Parameter.Definition.Cure(name)),
        ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary or ParameterStatus.NoEffect
            when p.Parameter.Kind is ParameterKind.TerminalF or ParameterKind.TerminalMultiplier => new(
            "runaway", name, $"{name} has no optimum: the search left it at {p.Estimate:g2}, where the indices do not hold it.",
            p.Parameter.Definition.Cure(name)),
        ParameterStatus.AtLowerBoundary or ParameterStatus.AtUpperBoundary =>
            AtBoundary(p.Parameter, name, p.Status == ParameterStatus.AtUpperBoundary),
        ParameterStatus.PoorlyDetermined => new(
            "poorly-determined",
            name,
            $"{name} is poorly determined: its 95% interval runs from {p.Lower:g3} to {p.Upper:g3}.",
            p.Parameter.Definition.Cure(name)),
        ParameterStatus.NoEffect => new(
            "no-effect", name, $"{name} has no effect on the likelihood here, so its value means "
                + "nothing.", p.Parameter.Definition.Cure(name)),
        ParameterStatus.NotIdentified => new(
            "not-identified",
            name,
            $"The Hessian is not positive definite: the data do not determine {name}.",
            p.Parameter.Definition.Cure(name)),
        _ => null,
    };

    private static Warning AtBoundary(Parameter parameter, string name, bool upper)
    {
        ParameterBoundary boundary = (upper ? parameter.Definition.Upper : parameter.Definition.Lower)!;
        string problem = $"{name} is at its boundary, {boundary.Meaning}. It has no standard error, and the others treat it as known.";
        return new Warning("boundary", name, problem, boundary.Cure ?? parameter.Definition.Cure(name));
    }
}
