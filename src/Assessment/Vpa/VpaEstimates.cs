using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>Turns the end of a search into a verdict, and estimates with standard errors by the delta method.</summary>
/// <remarks>
/// The objective over 1 − λ is the nll plus a penalty, so the searched values have covariance Σ = (1 − λ)·H⁻¹. Anything else has
/// J·Σ·Jᵀ, where J is its slope in them. Each q, b and SD also has the error of its own regression. Least squares are no
/// likelihood, and the curvature in a corner of the selectivity's scale is that of the corner, so neither gives standard errors.
/// </remarks>
internal sealed class VpaEstimates(VpaData data, VpaSettings settings, Optimum optimum)
{
    private const double Step = 1e-6, LargeSe = 2;

    private readonly Stock stock = data.Stock;
    private readonly Parameter[] parameters = settings.Parameters(data.Stock), searched = VpaModel.Searched(data.Stock, settings);
    private readonly VpaModel model = VpaModel.At(data, settings, optimum.Point.X);
    private readonly TerminalF terminal = new(data.Stock, settings, data.Sharpness);

    /// <summary>
    /// Whether a group of indices is too short to pin the parameters down and is fitted all but exactly, while another is not.
    /// The likelihood rises without limit there, and means nothing.
    /// </summary>
    public static bool FitsExactly(VpaData data, VpaSettings settings, double[] x, double sd)
    {
        if (settings.Term == IndexTerm.LeastSquares) return false;
        int[] free =
        [
            .. data.Stock.Indices.Where(index => index.ObservedYears().Length > 1).GroupBy(index => index.SdGroup)
                .Where(group => group.Sum(index => index.ObservedYears().Length - (index.Power is null ? 2 : 1)) <= x.Length)
                .Select(group => group.Key).Where(group => settings.FixedValue(new(ParameterKind.IndexSd, group)) is null),
        ];
        Dictionary<int, Expr> variances = free.Length > 0 ? VpaModel.At(data, settings, x).Variances : [];
        return free.Any(group => variances[group].Value < sd * sd) && variances.Values.Any(variance => variance.Value >= sd * sd);
    }

    public Fit Fit(int restarts)
    {
        ParameterStatus[] statuses = [.. parameters.Select(StatusOf)];
        bool converged = optimum.IsConverged && !FitsExactly(data, settings, optimum.Point.X, 2 * VpaData.SmallestSd)
            && parameters.Zip(statuses).All(p => p.First.Kind == ParameterKind.IndexSd || p.Second <= ParameterStatus.Fixed);
        bool hasErrors = converged && settings.WhyNoErrors is null
            && !(statuses[0] != ParameterStatus.Fixed && terminal.HasCornerAt(Math.Exp(optimum.Point.X[0])));
        double[] values = ValuesOf(model);
        double[][] slopes = [.. values.Select(_ => new double[searched.Length])];
        foreach (int i in hasErrors ? optimum.FreeAxes : [])
        {
            double[] moved = ValuesOf(VpaModel.At(data, settings, optimum.Point.With(i, optimum.Point.X[i] + Step)));
            for (int v = 0; v < values.Length; v++) slopes[v][i] = (moved[v] - values[v]) / Step;
        }

        double[] se =
        [
            .. values.Select(
                (_, v) => v >= parameters.Length || statuses[v] == ParameterStatus.Estimated ? Math.Sqrt(Covariance(v, v)) : double.NaN),
        ];
        double[] none = [.. Enumerable.Repeat(double.NaN, stock.Years.Count)];
        return new Fit(
            settings.Term == IndexTerm.Likelihood ? model.Nll.Value : double.NaN,
            new Convergence(
                converged,
                optimum.LargestGradient,
                optimum.Curvature.Covariance is not null,
                restarts,
                [.. model.Ties],
                PeaksSettled: true),
            [.. parameters.Select((p, i) => Estimate(p, statuses[i], values[i], se[i]))],
            [
                .. parameters.Select(
                    (_, i) => parameters.Select(
                        (_, j) => Math.Clamp(Covariance(Math.Min(i, j), Math.Max(i, j)) / (se[i] * se[j]), -1, 1)).ToArray()),
            ],
            Cohorts.Values(model.Cohorts.N),
            Cohorts.Values(model.Cohorts.F),
            [
                .. values[parameters.Length..].Chunk(none.Length).Zip(
                    se[parameters.Length..].Chunk(none.Length), (estimate, error) => new Series(estimate, error, none))])
        {
            Penalty = new Penalty(data.Lambda, model.Objective.Value),
        };

        double Covariance(int i, int j)
        {
            if (!hasErrors) return double.NaN;
            double sum = 0;
            for (int row = 0; row < searched.Length; row++)
            {
                sum += slopes[i][row] * Vectors.Dot(optimum.Curvature.Covariance![row], slopes[j]);
            }

            return (1 - data.Lambda) * sum + (j < parameters.Length ? OwnCovariance(parameters[i], parameters[j]) : 0);
        }
    }

    /// <summary>The parameters, a power as it is and the rest as logarithms, and then the series one after another.</summary>
    private double[] ValuesOf(VpaModel at) =>
    [
        .. parameters.Select(p => (p.Kind switch
        {
            ParameterKind.TerminalF => Expr.Log(at.Cohorts.F[p.Position, stock.LastCatchYear - stock.Years.First]),
            ParameterKind.TerminalMultiplier => at.LogMultiplier,
            ParameterKind.Recruits => Expr.Log(at.Cohorts.N[0, p.Position]),
            ParameterKind.Q => at.Lines[p.Position].LogQ,
            ParameterKind.Power => at.Lines[p.Position].Power,
            _ => 0.5 * Expr.Log(at.Variances.GetValueOrDefault(p.Position, 1)),
        }).Value),
        .. VpaSeries.Of(stock, settings.CatchEquation, Cohorts.Values(at.Cohorts.N), Cohorts.Values(at.Cohorts.F)).SelectMany(one => one),
    ];

    /// <summary>What the covariance would be if the numbers were known: that of a weighted regression, and 1/2n for a log SD.</summary>
    private double OwnCovariance(Parameter a, Parameter b)
    {
        if (a.Position != b.Position || searched.Contains(a) || IsFixed(a) || IsFixed(b)) return 0;
        if (a.Kind == ParameterKind.IndexSd || b.Kind == ParameterKind.IndexSd)
        {
            return a == b ? 0.5 / stock.Indices.Where(index => index.SdGroup == a.Position).Sum(index => index.ObservedYears().Length) : 0;
        }

        IndexLine line = model.Lines[a.Position];
        int group = stock.Indices[a.Position].SdGroup;
        double scale = line.Weights[0].Is(1) ? model.Variances[group].Value : 1, total = line.Weights.Sum(weight => weight.Value) / scale;
        bool hasQ = !IsFixed(a with { Kind = ParameterKind.Q }), hasPower = !IsFixed(a with { Kind = ParameterKind.Power });
        double centre = hasQ ? Sum(x => x) / total : 0, ofPower = hasPower ? 1 / Sum(x => (x - centre) * (x - centre)) : 0;
        return a.Kind != b.Kind ? -centre * ofPower : a.Kind == ParameterKind.Power ? ofPower : 1 / total + centre * centre * ofPower;

        double Sum(Func<double, double> of) => line.Weights.Zip(line.LogX, (weight, x) => weight.Value * of(x.Value)).Sum() / scale;
    }

    /// <summary>The parameters of an index that has no observations, as in a peel, are held at 1.</summary>
    private bool IsFixed(Parameter p) => settings.FixedValue(p) is not null || p.Kind switch
    {
        ParameterKind.Q => model.Lines[p.Position].LogX.Length == 0,
        ParameterKind.Power => model.Lines[p.Position].LogX.Length == 0 || stock.Indices[p.Position].Power is not null,
        ParameterKind.IndexSd => !model.Variances.ContainsKey(p.Position),
        _ => false,
    };

    private ParameterStatus StatusOf(Parameter p)
    {
        int i = Array.IndexOf(searched, p);
        double f = TerminalF.IsSetBy(p) ? Math.Exp(optimum.Point.X[i]) / terminal.Unit : 1;
        if (p.Kind == ParameterKind.TerminalMultiplier && f > VpaFitter.LowestF)
        {
            f = Math.Max(f, Cohorts.Values(model.Cohorts.F).InYear(stock.LastCatchYear - stock.Years.First).Max());
        }

        return IsFixed(p) ? ParameterStatus.Fixed
            : f >= VpaFitter.HighestF ? ParameterStatus.AtUpperBoundary
            : f <= VpaFitter.LowestF ? ParameterStatus.AtLowerBoundary
            : p.Kind == ParameterKind.IndexSd && model.Variances[p.Position].Value < Math.Pow(2 * VpaData.SmallestSd, 2)
                ? ParameterStatus.AtLowerBoundary
            : optimum.Curvature.Confounded.Contains(i) ? ParameterStatus.NotIdentified
            : optimum.Curvature.Inert.Contains(i) || StillSlides(i) ? ParameterStatus.NoEffect
            : ParameterStatus.Estimated;
    }

    /// <summary>An F that only the penalty acts on slides towards 0 for ever. Its gradient fades, but Newton's step does not.</summary>
    private bool StillSlides(int i) =>
        i >= 0 && optimum.IsConverged && Math.Abs(Vectors.Dot(optimum.Curvature.Covariance![i], optimum.Point.Gradient)) > 0.01;

    /// <summary>A power may be negative, so its interval is symmetric on its own scale.</summary>
    private ParameterEstimate Estimate(Parameter p, ParameterStatus status, double link, double se)
    {
        Func<double, double> natural = p.Kind == ParameterKind.Power ? value => value : Math.Exp;
        int i = Array.IndexOf(searched, p);
        return new ParameterEstimate(
            p,
            i >= 0 && se > LargeSe ? ParameterStatus.PoorlyDetermined : status,
            settings.FixedValue(p) ?? natural(link),
            p.Kind == ParameterKind.Power ? se : Math.Exp(link) * se,
            natural(link - Series.Z95 * se),
            natural(link + Series.Z95 * se),
            status == ParameterStatus.Fixed ? double.NaN : i >= 0 ? optimum.Point.Gradient[i] : 0);
    }
}
