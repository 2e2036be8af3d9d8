using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A table of biology as noisy observations of a process X.</summary>
/// <remarks>
/// With x = X less its age's mean, the process has the density x′Qx/(2σ²) + log Z, where x′Qx = Σ x² + Σ φ·(x − x′)² over the ties from
/// one year to the next: at an age, along a cohort, and perhaps once more in the plus group. Z depends on σ and φ through det Q, which is
/// no sum over years. It is the integral of the rest, so the fitter subtracts the Laplace approximation of the <see cref="Process"/> alone,
/// which is exact.
/// </remarks>
/// <param name="firstState">Where the table's first age lies among a year's states.</param>
internal sealed class BiologyTerm(FieldStructure process, SamParameters theta, ModelTrace<SamData> trace, int firstState)
{
    /// <summary>Maturity is moved this share of the way to ½, so that 0 and 1 have a density.</summary>
    private const double Squeeze = 1e-6;

    private IEnumerable<int> Ages => Enumerable.Range(0, process.MeanOfAge.Length);

    /// <summary>New observations of a true table.</summary>
    public static AgeYearTable Draw(FieldStructure process, AgeYearTable truth, Func<Parameter, double> valueOf, RandomStream random)
    {
        if (random.IsMedian) return truth;
        if (!process.IsShare)
        {
            return AgeYearTable.From(truth.Ages, truth.Years, (age, year) =>
                truth[age, year] * Math.Exp(valueOf(process.Of(ParameterKind.BiologyError, process.SdOfAge[age])) * random.NextNormal()));
        }

        (Random source, double k) = (random.NextSource(), valueOf(process.Of(ParameterKind.MaturityPrecision)));
        return truth.Map(
            p => p is <= 0 or >= 1 ? p : Math.Clamp(0.5 + (Beta.Sample(source, p * k, (1 - p) * k) - 0.5) / (1 - Squeeze), 0, 1));
    }

    /// <summary>Without log Z.</summary>
    public Expr Density() =>
        Process(age => theta.Link(process.Of(ParameterKind.BiologyMean, process.MeanOfAge[age]))) + Expr.Sum(Ages.Select(Observed));

    /// <summary>x′Qx/(2σ²). A year after the process has ended has standard normal states, which integrate to 1.</summary>
    public Expr Process(Func<int, Expr> meanAt)
    {
        Expr on = Switch((data, year) => year < End(data)), tied = Switch((data, year) => year > 0 && year < End(data));
        int last = Ages.Last();
        Expr ties = Phi(0) * Expr.Sum(Ages.Select(age => Step(age, age)))
            + Phi(1) * Expr.Sum(Ages.Skip(1).Select(age => Step(age, age - 1)))
            + (process.LinksPlusGroup ? Phi(2) * Step(last, last) : 0);
        Expr form = on * Expr.Sum(Ages.Select(age => Expr.Square(X(age, lag: 0) - meanAt(age)))) + tied * ties;
        return 0.5 * Expr.Exp(-2 * theta.Link(process.Of(ParameterKind.BiologySd))) * form
            + Expr.Sum(Ages.Select(age => Densities.Normal(1 - on, X(age, lag: 0), logSd: 0)));

        Expr Step(int age, int before) => Expr.Square(X(age, lag: 0) - X(before, lag: 1) - (meanAt(age) - meanAt(before)));

        Expr Phi(int tie) => Expr.Exp(theta.Link(process.Of(ParameterKind.BiologyLink, tie)));
    }

    /// <summary>A log value is normal about X. Maturity has a beta distribution with mean expit(X) and precision k.</summary>
    private Expr Observed(int age)
    {
        Expr on = Switch(Has);
        if (!process.IsShare)
        {
            Expr logSd = theta.Link(process.Of(ParameterKind.BiologyError, process.SdOfAge[age]));
            return Densities.Normal(on, Column(Math.Log) - X(age, lag: 0), logSd);
        }

        Expr precision = 1000 * Expr.InverseLogit(theta.Link(process.Of(ParameterKind.MaturityPrecision)));
        return Densities.Beta(on, Column(LogSqueezed), Column(share => LogSqueezed(1 - share)), X(age, lag: 0), precision);

        static double LogSqueezed(double share) => Math.Log(Squeeze / 2 + (1 - Squeeze) * share);

        bool Has(SamData data, int year) =>
            year < End(data) - FieldStructure.FurtherYears && !data.Gaps.InBiology(process.Table, age, year);

        Expr Column(Func<double, double> of) =>
            trace.Column((data, year) => Has(data, year) ? of(data.Stock.TableOf(process.Table)[age, year]) : 0);
    }

    private int End(SamData data) => data.Stock.Years.Count + process.YearsBeyond;

    private Expr X(int age, int lag) => trace.State(firstState + age, lag);

    private Expr Switch(Func<SamData, int, bool> holds) => trace.Column((data, year) => holds(data, year) ? 1 : 0);
}
