using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>F in the last year with catch, T, at each age up to that year's plus group, A, under each <see cref="TerminalRule"/>.</summary>
/// <param name="sharpness">As in <see cref="VpaData"/>.</param>
internal sealed class TerminalF(Stock stock, VpaSettings settings, double sharpness = VpaData.Exact)
{
    public const int MostRounds = 1000;

    /// <summary>The selectivity stands still once no F moves by more than this, which is some tens of rounding errors.</summary>
    private const double Still = 1e-14;

    /// <summary>An F of 0 is a fixed point too, but one with infinitely many fish. An F below this is on its way there.</summary>
    private const double Vanished = 1e-10;

    /// <summary>In log p: for the slope of the selectivity, and for a look to each side for a corner.</summary>
    private const double SlopeStep = 1e-4, CornerStep = 2e-3;

    private readonly int plus = stock.LatestPlusGroupRow;

    /// <summary>Counted from 0.</summary>
    private readonly int[] referenceYears = [.. settings.ReferenceYears(stock).Select(year => year - stock.Years.First)];

    public Parameter[] Parameters => settings.Rule switch
    {
        TerminalRule.AllAges => [.. Enumerable.Range(0, plus).Select(age => new Parameter(ParameterKind.TerminalF, age))],
        TerminalRule.MeanF => [new(ParameterKind.TerminalF, plus)],
        _ => [new(ParameterKind.TerminalMultiplier)],
    };

    /// <summary>The value of a parameter at which the largest F is about 1.</summary>
    public double Unit => settings switch
    {
        { Rule: TerminalRule.GivenSelectivity } => 1 / settings.Selectivity.Max(),
        { Rule: TerminalRule.SelectivityUpdate, Scale: SelectivityScale.Sum } => plus + 1,
        _ => 1,
    };

    public static bool IsSetBy(Parameter parameter) => parameter.Kind is ParameterKind.TerminalF or ParameterKind.TerminalMultiplier;

    /// <param name="p">In the order of <see cref="Parameters"/>.</param>
    /// <param name="updated">Under a selectivity update, F at each age below A.</param>
    public Expr[] From(Expr[] p, Func<Expr[]> updated) => settings.Rule switch
    {
        TerminalRule.AllAges => WithPlusGroup(p),
        TerminalRule.MeanF => Constants(MeanOfReferenceYears(p[0].Value)),
        TerminalRule.SelectivityUpdate => WithPlusGroup(updated()),
        _ => [.. settings.Selectivity.Select(s => s * p[0])],
    };

    /// <summary>On plain numbers. A selectivity that does not settle gives NaN, or else its last round if that will do.</summary>
    public Expr[] From(Expr[] p, bool mustSettle) => From(p, () =>
    {
        Update update = Updated(p[0].Value);
        return Constants(update.IsSettled || !mustSettle ? update.F[..plus] : [.. Enumerable.Repeat(double.NaN, plus)]);
    });

    /// <summary>Under <see cref="TerminalRule.MeanF"/>, α·F[A−1,T] / p. It is 1 at the solution.</summary>
    /// <remarks>The difference α·F[A−1,T] − p would vanish as p goes to 0 too, where the stock is infinite.</remarks>
    public double PlusGroupRatio(double p) => settings.Alpha * MeanAt(plus - 1, [.. Enumerable.Repeat(p, plus + 1)]) / p;

    public bool Settles(double p) => Updated(p).IsSettled;

    /// <summary>
    /// Under a selectivity update, log F at each age below A and its slope in log p, at the fixed point. Null if that is not reached.
    /// </summary>
    public (double LogF, double Slope)[]? Tangent(double p)
    {
        if (Updated(p) is not { IsSettled: true, F: var f }
            || Updated(p * Math.Exp(SlopeStep), f) is not { IsSettled: true, F: var above }
            || Updated(p * Math.Exp(-SlopeStep), f) is not { IsSettled: true, F: var below })
        {
            return null;
        }

        return [.. Enumerable.Range(0, plus).Select(age => (Math.Log(f[age]), Math.Log(above[age] / below[age]) / (2 * SlopeStep)))];
    }

    /// <summary>Whether the age of the largest F changes at p, in a reference year or in their mean. That is a corner.</summary>
    public bool HasCornerAt(double p) => settings.ScalesByLargest
        && (sharpness < VpaData.Exact || !PeaksAt(p * Math.Exp(-CornerStep)).SequenceEqual(PeaksAt(p * Math.Exp(CornerStep))));

    private static Expr[] Constants(double[] values) => Array.ConvertAll(values, value => (Expr)value);

    private Expr[] WithPlusGroup(Expr[] younger) => [.. younger, Cohorts.OfPlusGroup(younger[^1], settings.Alpha)];

    /// <summary>The mean at an age depends only on the cohorts that are older in T, so one pass from old to young is exact.</summary>
    private double[] MeanOfReferenceYears(double p)
    {
        double[] f = [.. Enumerable.Repeat(p, plus + 1)];
        for (int age = plus - 1; age >= 0; age--) f[age] = MeanAt(age, f);
        return f;
    }

    private double MeanAt(int age, double[] terminal) => InReferenceYears(terminal).Average(f => f[age]);

    /// <summary>F by reference year and age.</summary>
    private double[][] InReferenceYears(double[] terminal)
    {
        Expr[,] f = new Cohorts(stock, settings, Constants(terminal), (_, recent) => recent, referenceYears.Min()).F;
        return [.. referenceYears.Select(year => Enumerable.Range(0, plus + 1).Select(age => f[age, year].Value).ToArray())];
    }

    /// <summary>Repeats F = p·v / D(v), where v is the mean over the reference years of F, or of F / D(F).</summary>
    /// <param name="from">Flat, unless given.</param>
    private Update Updated(double p, double[]? from = null)
    {
        double[] f = from ?? [.. Enumerable.Repeat(p, plus + 1)];
        for (int round = 0; round < MostRounds && f.All(double.IsFinite); round++)
        {
            double[][] years = InReferenceYears(f);
            if (settings.Average == SelectivityAverage.MeanOfRatios) years = [.. years.Select(year => Scaled(year, to: 1))];
            (double[] last, f) = (f, Scaled([.. f.Select((_, age) => years.Average(year => year[age]))], to: p));
            if (f.Zip(last, IsStill).All(still => still)) return new(f, IsSettled: f.Min() > Vanished);
        }

        return new(f, IsSettled: false);

        static bool IsStill(double now, double before) => Math.Abs(now - before) <= Still * (1 + now);
    }

    private double[] Scaled(double[] f, double to)
    {
        double divisor = settings.Scale switch
        {
            SelectivityScale.Largest => Largest(f),
            SelectivityScale.Oldest => f[plus],
            _ => f.Sum(),
        };
        return Array.ConvertAll(f, value => to * value / divisor);
    }

    /// <summary>The two oldest ages keep their ratio α, so they are one rival.</summary>
    private double Largest(double[] f)
    {
        double top = f.Max();
        return sharpness == VpaData.Exact ? top : top * Math.Pow(
            f[..(plus - 1)].Append(Math.Max(f[plus - 1], f[plus])).Sum(rival => Math.Pow(rival / top, sharpness)), 1 / sharpness);
    }

    private IEnumerable<int> PeaksAt(double p)
    {
        double[] terminal = Updated(p).F;
        double[][] scaled = settings.Average == SelectivityAverage.MeanOfRatios ? [terminal, .. InReferenceYears(terminal)] : [terminal];
        return scaled.Select(f => Array.IndexOf(f, f.Max()));
    }

    private readonly record struct Update(double[] F, bool IsSettled);
}
