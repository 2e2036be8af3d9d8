using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Turns the end of a search into estimates with standard errors. A parameter at a boundary is treated as known.</summary>
internal static class SamEstimates
{
    /// <summary>A standard error on the search scale above this makes the 95% interval wider than a factor of 50 each way.</summary>
    private const double LargeSe = 2;

    /// <summary>Given the parameters, an SD of a log state above this makes its 95% interval wider than a factor of 350 each way.</summary>
    private const double LargeStateSd = 3;

    /// <summary>The objective, whose structure has all the biology, must have been evaluated at the optimum last.</summary>
    public static Fit At(Optimum optimum, Convergence convergence, SamFitter fitter, SamStructure structure, LaplaceObjective objective)
    {
        // Away from an optimum the curvature is no measure of uncertainty.
        double[][]? covariance = convergence.Converged ? optimum.Curvature.Covariance : null;
        int years = fitter.Data.Stock.Years.Count, kinds = Enum.GetValues<SeriesKind>().Length;
        Series[] series =
        [
            .. Uncertainty.OfQuantities(objective, covariance)
                .Select(q => new Series(q.Estimate[..years], q.StandardError[..years], q.BiasCorrected[..years])),
        ];
        (double[] links, double[][]? linkCovariance) = Uncertainty.OfTransforms(objective.Density, optimum.Point.X, covariance);
        double[] linkSe = [.. links.Select((_, i) => covariance?[i][i] > 0 ? Math.Sqrt(linkCovariance![i][i]) : double.NaN)];

        Estimates tables = structure.TablesOf(objective.States, years);
        return new Fit(
            optimum.Point.Value,
            convergence with { Undetermined = [.. Undetermined(fitter.Data, structure, objective)] },
            [.. structure.Parameters().Select(Estimate)],
            [.. linkSe.Select((_, i) => linkSe.Select((_, j) => Correlation(i, j)).ToArray())],
            tables.Numbers,
            tables.F,
            series[..kinds])
        {
            Further = tables.Further,
            Fleets = [.. tables.Further.FleetF.Select((_, f) => new FleetSeries(series[kinds + 2 * f], series[kinds + 2 * f + 1]))],
            Landings = structure.HasLandings ? series[^1] : null,
        };

        double Correlation(int i, int j) =>
            i == j && linkSe[i] > 0 ? 1 : Math.Clamp((linkCovariance?[i][j] ?? double.NaN) / (linkSe[i] * linkSe[j]), -1, 1);

        ParameterEstimate Estimate(Parameter parameter, int i)
        {
            double? given = fitter.Start.FixedValue(parameter);
            bool isTied = fitter.Data.Settings.LeaderOf(parameter) != parameter;
            double value = given ?? parameter.InverseLink(links[i]);
            return new ParameterEstimate(
                parameter,
                isTied ? ParameterStatus.Tied : StatusOf(i, fitter.Start.Axes[i], optimum, covariance),
                value,
                parameter.InverseLinkSlope(value) * linkSe[i],
                parameter.InverseLink(links[i] - Series.Z95 * linkSe[i]),
                parameter.InverseLink(links[i] + Series.Z95 * linkSe[i]),
                given is null && !isTied ? optimum.Point.Gradient[i] : double.NaN);
        }
    }

    /// <summary>The natural values of a point on the search scale.</summary>
    public static ParameterValue[] ParametersAt(double[] x, SamFitter fitter) =>
    [
        .. fitter.Structure.Parameters().Zip(
            Uncertainty.OfTransforms(fitter.Objective.Density, x, covariance: null).Values,
            (parameter, link) => new ParameterValue(parameter, fitter.Start.FixedValue(parameter) ?? parameter.InverseLink(link))),
    ];

    private static IEnumerable<StateCell> Undetermined(SamData data, SamStructure structure, LaplaceObjective objective)
    {
        Stock stock = data.Stock;
        for (int year = 0; year < stock.Years.Count; year++)
        {
            for (int age = 0; age < structure.Ages; age++)
            {
                if (IsLoose(year, StateLayout.OfNumbers(age))) yield return Cell(StateKind.Numbers, age, year);
            }

            foreach ((int f, FleetStructure fleet) in structure.Fleets.Index())
            {
                for (int state = 0; state < fleet.States && !stock.IsClosed(year) && !data.Gaps.IsIdle(f, year); state++)
                {
                    if (!IsLoose(year, structure.Layout.OfF(fleet.FirstState + state))) continue;
                    yield return Cell(StateKind.F, fleet.StateOfAge.IndexOf(state), year) with { Fleet = f };
                }
            }
        }

        bool IsLoose(int year, int state) =>
            structure.Layout.In(year, state) is var i && !(objective.Covariance[i, i] <= LargeStateSd * LargeStateSd);

        StateCell Cell(StateKind kind, int age, int year) => new(kind, stock.Ages.First + age, stock.Years.First + year);
    }

    private static ParameterStatus StatusOf(int i, SearchAxis axis, Optimum optimum, double[][]? covariance) =>
        axis.IsHeld ? ParameterStatus.Fixed
        : optimum.Point.X[i] == axis.Lower?.Limit ? ParameterStatus.AtLowerBoundary
        : optimum.Point.X[i] == axis.Upper?.Limit ? ParameterStatus.AtUpperBoundary
        : optimum.Curvature.Confounded.Contains(i) ? ParameterStatus.NotIdentified
        : optimum.Curvature.Inert.Contains(i) ? ParameterStatus.NoEffect
        : covariance?[i][i] > LargeSe * LargeSe ? ParameterStatus.PoorlyDetermined
        : ParameterStatus.Estimated;
}
