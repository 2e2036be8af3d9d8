using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The choices that make one ridge VPA.</summary>
/// <param name="Lambda">
/// The weight of the penalty on terminal F; the indices get 1 − λ. Null until a search by Mohn's rho chooses it.
/// </param>
internal sealed record VpaSettings(double? Lambda, CatchEquation CatchEquation, ParameterValue[] Fixed) : FittableModel(Fixed)
{
    public override Models Kind => Models.Vpa;

    public override bool HasCurve => false;

    public override bool HasRandomEffects => false;

    public override CatchEquation Equation => CatchEquation;

    public override bool PeelsWholeYears => true;

    public override string WhyNoFit =>
        "The objective could not be evaluated at any start. A VPA needs a catch at every age in its last year, and F above 0 "
        + "at some age that each vulnerable index selects.";

    /// <summary>Whether some index of the recruits alone has a value in a year, counted from 0.</summary>
    public static bool MeasuresRecruits(Stock stock, int year) => stock.Indices.Any(index =>
        index.IsObserved(year) && index.Measures != IndexMeasure.Vulnerable && index.Ages.Last == stock.Ages.First);

    public override Parameter[] Parameters(Stock stock)
    {
        IEnumerable<int> indices = Enumerable.Range(0, stock.Indices.Length);
        return
        [
            .. Enumerable.Range(0, stock.Ages.Count - 1).Select(age => new Parameter(ParameterKind.TerminalF, age)),
            .. Enumerable.Range(0, stock.Years.Count).TakeLast(stock.Years.Last - stock.LastCatchYear)
            .Where(year => MeasuresRecruits(stock, year))
                .Select(year => new Parameter(ParameterKind.Recruits, year)),
            .. indices.Select(k => new Parameter(ParameterKind.Q, k)),
            .. indices.Select(k => new Parameter(ParameterKind.Power, k)),
            .. stock.Indices.Select(index => index.SdGroup).Distinct().Order().Select(group => new Parameter(ParameterKind.IndexSd, group)),
        ];
    }

    public override IEnumerable<Warning> WarningsOfData(StockModel fitted, Fit? fit) => VpaWarnings.Of(fitted, fit);

    public override Fit? FitTo(Stock stock, FitStart start, CancellationToken cancellation) =>
        VpaFitter.Fit(stock, this, start, cancellation);

    /// <summary>A recruitment that is fixed stays with its year only if the peel has that parameter.</summary>
    public override FittableModel Within(Stock stock) =>
        this with { Fixed = [.. Fixed.IntersectBy(Parameters(stock), given => given.Parameter)] };

    /// <summary>The numbers and F that some values of the parameters give.</summary>
    public Estimates At(Stock stock, ParameterValue[] values)
    {
        Expr[] terminalF = [.. values.Where(given => given.Parameter.Kind == ParameterKind.TerminalF).Select(given => (Expr)given.Value)];
        var cohorts = new Cohorts(
            stock, CatchEquation, terminalF, (year, recent) => ParameterValue.In(values, new(ParameterKind.Recruits, year)) ?? recent);
        return new Estimates(values, Cohorts.Values(cohorts.N), Cohorts.Values(cohorts.F));
    }

    public override Estimates Forecast(Stock stock, Estimates estimates)
    {
        var n = new Expr[stock.Ages.Count, stock.Years.Count];
        var f = new Expr[stock.Ages.Count, stock.Years.Count];
        for (int year = 0; year < stock.Years.Count; year++)
        {
            if (year >= estimates.F.Years) Cohorts.StepForward(stock, n, f, year, (_, recent) => recent);
            for (int age = 0; age < stock.Ages.Count && year < estimates.F.Years; age++)
            {
                (n[age, year], f[age, year]) = (estimates.Numbers[age, year], estimates.F[age, year]);
            }
        }

        return estimates with { Numbers = Cohorts.Values(n), F = Cohorts.Values(f) };
    }

    /// <summary>The catch is taken as exact, and there is no process error.</summary>
    public override Residuals ResidualsOf(Stock stock, Estimates estimates)
    {
        AgeYearTable none = AgeYearTable.From(stock.Ages.Count, stock.Years.Count, (_, _) => double.NaN);
        return new Residuals(none, estimates.IndexResiduals(stock), none, none);
    }

    public override ProcessModel ProcessOf(Stock stock, Estimates estimates) => new(null, new double[stock.Ages.Count], 0);

    public override Func<RandomStream, Estimates> JointDraws(Stock stock, Fit fit, DrawnYears years, CancellationToken cancellation)
    {
        CorrelatedNormals errors = fit.ErrorsOnLinkScale();
        return random => At(stock, fit.MovedBy(errors.Next(random)));
    }
}
