using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>What can change between fits that share a compiled VPA.</summary>
/// <param name="SdFloor">No index SD falls far below this. Without it, an index that is fitted exactly has an unbounded likelihood.</param>
/// <param name="Sharpness">
/// p, in the stand-in (1/p)·log Σ exp(p·x) for the largest x. It is so large as to be exact, except at a tie.
/// </param>
internal sealed record VpaData(Stock Stock, double Lambda, double SdFloor = VpaData.SmallestSd, double Sharpness = VpaData.Exact)
{
    public const double SmallestSd = 1e-3, Exact = 1e13;
}

/// <summary>An index's regression on abundance: log I = log q + b·log X.</summary>
/// <param name="Weights">Of its observed years: 1/variance where that is known beforehand, and otherwise all 1.</param>
internal sealed record IndexLine(Expr LogQ, Expr Power, Expr[] LogX, Expr[] Residuals, Expr[] Weights);

/// <summary>
/// A tuned VPA's objective, (1 − λ)·L + λ·P. In equation 7 of the NPFC's 2020 paper, L is the indices' nll and P is Σ terminal F².
/// </summary>
/// <remarks>
/// Given the numbers, each q and b is a least-squares estimate and each variance a mean square, so only log terminal F is searched.
/// So are the recruits of a year with indices only, as log recruits over their recent mean, and the log SD of a group that has CVs.
/// The same code is traced for the search, and run on plain numbers for the results.
/// </remarks>
internal sealed class VpaModel
{
    private readonly Stock stock;
    private readonly VpaSettings settings;
    private readonly Func<Func<VpaData, double>, Expr> datum;
    private readonly Func<Expr[], Expr> largest;
    private readonly Dictionary<Parameter, Expr> searched;

    /// <param name="x">In the order of <see cref="Searched"/>.</param>
    /// <param name="largest">A constant that equals the largest of some values.</param>
    /// <param name="terminalOf">Gives terminal F at each age from its parameters.</param>
    public VpaModel(
        Stock stock,
        VpaSettings settings,
        Expr[] x,
        Func<Func<VpaData, double>, Expr> datum,
        Func<Expr[], Expr> largest,
        Func<Expr[], Expr[]> terminalOf,
        int firstYear)
    {
        this.stock = stock;
        this.settings = settings;
        this.datum = datum;
        this.largest = largest;
        searched = Searched(stock, settings).Zip(x).ToDictionary();
        Expr[] p = [.. x.Take(searched.Keys.Count(TerminalF.IsSetBy)).Select(Expr.Exp)], terminalF = terminalOf(p);
        Cohorts = new Cohorts(stock, settings, terminalF, Recruits, firstYear);
        Lines = [.. stock.Indices.Select((_, k) => LineOf(k))];
        foreach (
            IGrouping<int, int> group in Enumerable.Range(0, Lines.Length).Where(k => Lines[k].LogX.Length > 0)
                .GroupBy(k => stock.Indices[k].SdGroup))
        {
            Expr[] residuals = [.. group.SelectMany(k => Lines[k].Residuals)];
            Expr variance =
                Variances[group.Key] = GivenVariance(group.Key) ?? Floored(Expr.Sum(residuals.Select(Expr.Square)) / residuals.Length);
            Expr[] variances =
                [.. group.SelectMany(k => Lines[k].Weights).Select(weight => GivenVariance(group.Key) is null ? variance : 1 / weight)];
            Nll += 0.5 * Expr.Sum(residuals.Zip(variances, (r, v) => Expr.Log(2 * Math.PI * v) + Expr.Square(r) / v));
        }

        Expr lambda = datum(data => data.Lambda);
        Expr misfit = settings.Term == IndexTerm.Likelihood ? Nll : Expr.Sum(Lines.SelectMany(line => line.Residuals).Select(Expr.Square));
        Expr penalty = Expr.Sum(settings.Penalty?.Weights(stock).Zip(terminalF, (weight, f) => weight * f * f) ?? p.Select(Expr.Square));
        Objective = (1 - lambda) * misfit + lambda * penalty;
    }

    public Cohorts Cohorts { get; }

    /// <summary>log p, under a rule that has one.</summary>
    public Expr LogMultiplier => searched[new(ParameterKind.TerminalMultiplier)];

    public IndexLine[] Lines { get; }

    /// <summary>ν² of each SD group that has observations.</summary>
    public Dictionary<int, Expr> Variances { get; } = [];

    /// <summary>The indices' negative log likelihood, with its 2π.</summary>
    public Expr Nll { get; }

    public Expr Objective { get; }

    /// <summary>
    /// Where two ages come so near the largest F of a vulnerable index that the stand-in for it matters. Only on plain numbers.
    /// </summary>
    public List<IndexYear> Ties { get; } = [];

    public static Parameter[] Searched(Stock stock, VpaSettings settings) =>
    [
        .. settings.Parameters(stock).Where(p => p.Kind switch
        {
            ParameterKind.TerminalF or ParameterKind.TerminalMultiplier => true,
            ParameterKind.Recruits => settings.FixedValue(p) is null,
            ParameterKind.IndexSd => settings.FixedValue(p) is null
                && stock.Indices.Any(index => index.SdGroup == p.Position && index.Cv is not null && index.ObservedYears().Length > 0),
            _ => false,
        }),
    ];

    /// <summary>The model on plain numbers, in all years.</summary>
    public static VpaModel At(VpaData data, VpaSettings settings, double[] x) =>
        new(
            data.Stock,
            settings,
            [.. x.Select(value => (Expr)value)],
            read => read(data),
            values => values.Max(value => value.Value),
            p => new TerminalF(data.Stock, settings, data.Sharpness).From(p, mustSettle: true),
            firstYear: 0);

    private Expr Recruits(int year, Expr recent)
    {
        var parameter = new Parameter(ParameterKind.Recruits, year);
        return settings.FixedValue(parameter)
            ?? (searched.TryGetValue(parameter, out Expr logRatio) ? recent * Expr.Exp(logRatio) : recent);
    }

    private Expr? GivenVariance(int group)
    {
        var sd = new Parameter(ParameterKind.IndexSd, group);
        return settings.FixedValue(sd) is { } given
            ? given * given
            : searched.TryGetValue(sd, out Expr logSd) ? Floored(Expr.Exp(2 * logSd)) : (Expr?)null;
    }

    /// <summary>√(v² + floor⁴), which above 20 times the floor in SD differs from v by less than one part in 10⁵.</summary>
    private Expr Floored(Expr variance) => Expr.Exp(0.5 * Expr.Log(Expr.Square(variance) + datum(data => Math.Pow(data.SdFloor, 4))));

    /// <summary>A line through the weighted means, or through the fixed q. A CV adds log(1 + CV²) to its year's variance.</summary>
    private IndexLine LineOf(int k)
    {
        AbundanceIndex index = stock.Indices[k];
        int[] years = index.ObservedYears();
        if (years.Length == 0) return new IndexLine(0, 1, [], [], []);
        Expr[] x = [.. years.Select(year => LogAbundance(k, year))], y =
        [
            .. years.Select(year => datum(data => Math.Log(data.Stock.Indices[k].Values[year]))),
        ];
        Expr? given = GivenVariance(index.SdGroup);
        Expr[] weights =
            [.. years.Select(year => given is { } variance ? 1 / (variance + Math.Log(1 + Math.Pow(index.Cv?[year] ?? 0, 2))) : 1)];
        (Expr x0, Expr y0) =
            settings.FixedValue(new(ParameterKind.Q, k)) is { } q ? ((Expr)0, (Expr)Math.Log(q)) : (Mean(i => x[i]), Mean(i => y[i]));
        Expr power = index.Power is null
            ? Mean(i => (x[i] - x0) * (y[i] - y0)) / Mean(i => Expr.Square(x[i] - x0))
            : datum(data => data.Stock.Indices[k].Power!.Value);
        return new IndexLine(y0 - power * x0, power, x, [.. x.Select((_, i) => y[i] - y0 - power * (x[i] - x0))], weights);

        Expr Mean(Func<int, Expr> valueAt) => Expr.Sum(weights.Select((weight, i) => weight * valueAt(i))) / Expr.Sum(weights);
    }

    /// <summary>
    /// log X. Numbers are N·exp(−τ·Z) at the index's timing τ. A vulnerable index weights each age by its fleet's F over the largest
    /// such F.
    /// </summary>
    private Expr LogAbundance(int k, int year)
    {
        AbundanceIndex index = stock.Indices[k];
        int plus = stock.PlusGroupRow(year);
        bool selects = index.Measures == IndexMeasure.Vulnerable;
        Expr logX = Expr.Log(Expr.Sum(Enumerable.Range(0, plus + 1).Select(age =>
            stock.IndexMultiplier(index, age, year) * Alive(age) * (selects ? Cohorts.F[age, year] : 1))));
        if (!selects) return logX;

        // Ages that always have the same F are one height, and not a tie.
        int lastOwn = Cohorts.F[plus, year] == Cohorts.F[plus - 1, year] ? plus - 1 : plus;
        Expr[] heights =
        [
            .. from age in Enumerable.Range(0, lastOwn + 1)
               let share = Math.Max(stock.CatchShare(index, age, year), age == lastOwn ? stock.CatchShare(index, plus, year) : 0)
               where share > 0 && !Cohorts.F[age, year].Is(0)
               select Expr.Log(share * Cohorts.F[age, year]),
        ];
        if (settings.Rule == TerminalRule.GivenSelectivity) heights = [.. heights.Distinct()];
        if (heights.Length == 0) return double.NaN;
        (Expr top, Expr p) = (largest(heights), datum(data => data.Sharpness));
        Expr sum = Expr.Sum(heights.Select(height => Expr.Exp(p * (height - top))));
        if (sum.IsConstant && sum.Value > 1.0001) Ties.Add(new IndexYear(k, stock.Years.First + year));
        return logX - top - Expr.Log(sum) / p;

        Expr Alive(int age) => index.Timing == 0 ? Cohorts.N[age, year]
            : Cohorts.N[age, year] * Expr.Exp(-index.Timing * (Cohorts.F[age, year] + stock.NaturalMortality[age, year]));
    }
}
