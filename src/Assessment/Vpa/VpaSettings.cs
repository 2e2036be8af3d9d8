using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The choices that make one VPA.</summary>
/// <param name="Lambda">
/// The weight of the penalty on terminal F; the indices get 1 − λ. Null until a search by Mohn's rho chooses it.
/// </param>
internal sealed record VpaSettings(double? Lambda, CatchEquation CatchEquation, ParameterValue[] Fixed) : FittableModel(Fixed)
{
    public TerminalRule Rule { get; init; }

    /// <summary>The reference years, counted back from the last with catch, so that they move with it in a peel or a closed loop.</summary>
    public int[] YearsBack { get; init; } = [3, 2, 1];

    /// <summary>α, the plus group's F over that of the age below.</summary>
    public double Alpha { get; init; } = 1;

    /// <summary>The given one, at each age up to the last year's plus group.</summary>
    public double[] Selectivity { get; init; } = [];

    public SelectivityScale Scale { get; init; }

    public SelectivityAverage Average { get; init; }

    public IndexTerm Term { get; init; }

    /// <summary>Null where the penalty is the sum of the squares of the parameters of terminal F.</summary>
    public AgePenalty? Penalty { get; init; }

    public PlusGroupRise Rise { get; init; }

    public bool IsTuned => Rule != TerminalRule.MeanF;

    public bool UsesReferenceYears => Rule is TerminalRule.MeanF or TerminalRule.SelectivityUpdate;

    public bool ScalesByLargest => Rule == TerminalRule.SelectivityUpdate && Scale == SelectivityScale.Largest;

    public override Models Kind => Models.Vpa;

    public override bool HasCurve => false;

    public override bool HasRandomEffects => false;

    public override CatchEquation Equation => CatchEquation;

    public override bool PeelsWholeYears => true;

    public override string? WhyNoErrors => !IsTuned ? "an untuned VPA has no likelihood"
        : Term == IndexTerm.LeastSquares ? "a VPA that is fitted by least squares has no likelihood"
        : null;

    public override string WhyNoFit(Stock stock) =>
        Obstacle(stock) is var (problem, cure) ? $"In {stock.LastCatchYear}, {problem} {cure}"
        : !IsTuned && EndsWithEveryAge(stock) ? UntunedVpa.WhyNoFit(stock, this)
        : Rule == TerminalRule.SelectivityUpdate && EndsWithEveryAge(stock) && !VpaFitter.SettlesAtFirstStart(stock, this)
            ? $"The updated selectivity did not settle above 0 at every age in {TerminalF.MostRounds} rounds. Give more "
                + "model.reference_years, with a catch at every age, or choose another model.terminal_rule."
        : "The objective could not be evaluated at any start. A VPA needs a catch at every age in its last year, and F above 0 "
            + "at some age that each vulnerable index selects.";

    /// <summary>As calendar years.</summary>
    public int[] ReferenceYears(Stock stock) => [.. YearsBack.Select(back => stock.LastCatchYear - back)];

    /// <summary>Why the rule for terminal F cannot be applied to a stock, which may be a peel; null if it can.</summary>
    public (string Problem, string Cure)? Obstacle(Stock stock)
    {
        int ages = stock.LatestPlusGroupRow + 1;
        if (Rule == TerminalRule.GivenSelectivity && Selectivity.Length != ages)
        {
            return ($"model.selectivity is for {Selectivity.Length} ages, but the last year has {ages}.", "Give one value for each age.");
        }

        if (!UsesReferenceYears) return null;
        int[] years = ReferenceYears(stock);
        var span = new Interval(years.Min(), stock.LastCatchYear);
        string? problem = span.First < stock.Years.First ? "begin before the data"
            : years.Intersect(stock.ClosedYears).Any() ? "include a closed year"
            : stock.PlusGroupRisesIn(span) || (IsTuned && stock.PlusGroupRow(span.First - stock.Years.First) != ages - 1)
                ? "do not all have the plus group of the last year"
            : null;
        return problem is null ? null : ($"the reference years, {CellText.Years(years)}, {problem}.", "Change model.reference_years.");
    }

    /// <summary>Whether some index of the recruits alone has a value in a year, counted from 0.</summary>
    public static bool MeasuresRecruits(Stock stock, int year) => stock.Indices.Any(index =>
        index.IsObserved(year) && index.Measures != IndexMeasure.Vulnerable && index.Ages.Last == stock.Ages.First);

    public override Parameter[] Parameters(Stock stock)
    {
        IEnumerable<int> indices = Enumerable.Range(0, stock.Indices.Length);
        return
        [
            .. new TerminalF(stock, this).Parameters,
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
        !EndsWithEveryAge(stock) || Obstacle(stock) is not null ? null
        : IsTuned ? VpaFitter.Fit(stock, this, start, cancellation)
        : UntunedVpa.Fit(stock, this);

    public override ParameterValue[][] StartsOf(Stock stock, IEnumerable<Scatter> scatters) =>
        [.. scatters.Select(scatter => Obstacle(stock) is null && EndsWithEveryAge(stock) ? VpaFitter.ValuesAt(stock, this, scatter) : [])];

    /// <summary>A recruitment that is fixed stays with its year only if the peel has that parameter.</summary>
    public override FittableModel Within(Stock stock) =>
        this with { Fixed = [.. Fixed.IntersectBy(Parameters(stock), given => given.Parameter)] };

    /// <summary>The numbers and F that some values of the parameters give.</summary>
    public Estimates At(Stock stock, ParameterValue[] values)
    {
        // Any terminal F gives cohorts that agree with the catches, so a draw far from the fit is of use even if it does not settle.
        Expr[] terminalF = new TerminalF(stock, this)
            .From([.. values.Where(given => TerminalF.IsSetBy(given.Parameter)).Select(given => (Expr)given.Value)], mustSettle: false);
        var cohorts = new Cohorts(
            stock, this, terminalF, (year, recent) => ParameterValue.In(values, new(ParameterKind.Recruits, year)) ?? recent);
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

    private static bool EndsWithEveryAge(Stock stock) =>
        stock.Catch.InYear(stock.LastCatchYear - stock.Years.First).Take(stock.LatestPlusGroupRow + 1).All(double.IsFinite);
}
