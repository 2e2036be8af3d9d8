using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// The state-space assessment model, written for one year. Equation numbers are those of section 4.1 of the NPFC's 2024 chub
/// mackerel assessment report. The first year's states have no density, but are integrated out like the rest.
/// </summary>
internal sealed class SamModel
{
    private readonly SamStructure structure;
    private readonly Dictionary<int, SamYear> years = [];

    public SamModel(SamStructure structure)
    {
        this.structure = structure;
        Trace = new ModelTrace<SamData>(structure.StatesPerYear, structure.Parameters().Length);
        Theta = new SamParameters(structure, Trace);
    }

    public ModelTrace<SamData> Trace { get; }

    public SamParameters Theta { get; }

    private SamYear ThisYear => YearsAgo(0);

    private SamYear LastYear => YearsAgo(1);

    /// <summary>The year's share of the joint negative log density.</summary>
    public Expr JointDensity() =>
        NumbersDensity() + FishingDensity() + CatchDensity() + Expr.Sum(Enumerable.Range(0, structure.Indices.Length).Select(IndexDensity));

    public Expr Series(SeriesKind kind) => kind switch
    {
        SeriesKind.Ssb => ThisYear.Ssb,
        SeriesKind.Biomass => ThisYear.Biomass,
        SeriesKind.Recruitment => ThisYear.N(0),
        SeriesKind.MeanF => ThisYear.MeanF,
        SeriesKind.Catch => ThisYear.CatchInWeight,
        SeriesKind.Exploitation => ThisYear.CatchInWeight / ThisYear.Biomass,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    /// <summary>log N is normal about its expected value, with SD ω.</summary>
    private Expr NumbersDensity()
    {
        Expr afterFirstYear = Trace.Column((_, year) => year > 0 ? 1 : 0);
        return Expr.Sum(ThisYear.Ages.Select(age =>
            Densities.Normal(
                afterFirstYear, ThisYear.LogN(age) - ExpectedLogN(age), Theta.Link(ParameterKind.NSd, structure.NSdOfAge[age]))));
    }

    /// <summary>Recruitment (equation 1), survival (equation 2) and the plus group (equation 3).</summary>
    private Expr ExpectedLogN(int age) =>
        age == 0 ? ExpectedLogRecruits()
        : age < structure.Ages - 1 ? LastYear.LogSurvivors(age - 1)
        : Expr.Log(Expr.Exp(LastYear.LogSurvivors(age - 1)) + Expr.Exp(LastYear.LogSurvivors(age)));

    /// <summary>With autocorrelation, φ × last year's deviation is added. The first year's deviation counts as 0.</summary>
    private Expr ExpectedLogRecruits()
    {
        if (!structure.RecruitmentAutocorrelation) return MedianLogRecruits(lag: 0);
        Expr afterSecondYear = Trace.Column((_, year) => year > 1 ? 1 : 0);
        return MedianLogRecruits(lag: 0) + Theta.Phi * afterSecondYear * (LastYear.LogN(0) - MedianLogRecruits(lag: 1));
    }

    /// <summary>
    /// A random walk centres on the year before. A curve takes the SSB of the year in which the recruits were spawned, or of the first
    /// year if they were spawned before it.
    /// </summary>
    private Expr MedianLogRecruits(int lag) => structure.Recruitment == RecruitmentModel.RandomWalk
        ? YearsAgo(lag + 1).LogN(0)
        : StockRecruit.LogRecruits(
            structure.Recruitment, Theta.Link(ParameterKind.Alpha), Theta.Beta, YearsAgo(lag + structure.RecruitmentAge).Ssb);

    /// <summary>
    /// log F is a multivariate random walk with SDs σ and correlation ρ (equation 6). A break year's step has no density.
    /// </summary>
    private Expr FishingDensity()
    {
        Expr walks = Trace.Column((data, year) => year > 0 && !data.Settings.FBreakYears.Contains(data.Stock.Years.First + year) ? 1 : 0);
        Expr[] steps = [.. Enumerable.Range(0, structure.FStates).Select(state => ThisYear.LogFState(state) - LastYear.LogFState(state))];
        Expr[] logSds = [.. structure.FSdOfState.Select(group => Theta.Link(ParameterKind.FSd, group))];
        return structure.FCorrelation switch
        {
            FCorrelation.Ar1 => Densities.Autoregressive(walks, steps, logSds, Theta.Link(ParameterKind.FCorrelation)),
            FCorrelation.Compound => Densities.CompoundSymmetric(walks, steps, logSds, Theta.Link(ParameterKind.FCorrelation)),
            _ => Expr.Sum(steps.Zip(logSds, (step, logSd) => Densities.Normal(walks, step, logSd))),
        };
    }

    /// <summary>Log catch at age is normal about Baranov's, with SD τ (equations 7 and 8).</summary>
    private Expr CatchDensity() => Expr.Sum(ThisYear.Ages.Select(age =>
    {
        (Expr observed, Expr logCatch) = Observation((stock, year) => stock.Catch[age, year]);
        return Densities.Normal(
            observed, logCatch - ThisYear.LogCatch(age), Theta.Link(ParameterKind.CatchSd, structure.CatchSdOfAge[age]));
    }));

    /// <summary>A log index is normal about log(q·X^b) (equation 9), with variance ν², plus log(1 + CV²) where CVs are given.</summary>
    private Expr IndexDensity(int k)
    {
        (Expr observed, Expr logIndex) = Observation((stock, year) => stock.Indices[k].Values[year]);
        Expr predicted = Theta.Link(ParameterKind.Q, k) + Theta.Power(k) * LogAbundance(k);
        Expr logSd = Theta.Link(ParameterKind.IndexSd, structure.Indices[k].SdGroup);
        if (structure.Indices[k].HasCv)
        {
            Expr cv = WhereObserved(k, (data, year) => data.Stock.Indices[k].Cv![year], otherwise: 0);
            logSd = 0.5 * Expr.Log(Expr.Exp(2 * logSd) + Expr.Log(1 + Expr.Square(cv)));
        }

        return Densities.Normal(observed, logIndex - predicted, logSd);
    }

    /// <summary>log X, where X = Σ χ·N over the index's ages (equations 10 to 13).</summary>
    private Expr LogAbundance(int k)
    {
        IndexStructure index = structure.Indices[k];
        int[] ages = [.. index.Ages.Values().Select(age => age - structure.RecruitmentAge)];
        return index.Measures switch
        {
            IndexMeasure.Numbers => Expr.Log(Expr.Sum(ages.Select(ThisYear.N))),
            IndexMeasure.Ssb when !index.HasWeight && ages.Length == structure.Ages => Expr.Log(ThisYear.Ssb),
            IndexMeasure.Ssb or IndexMeasure.Biomass => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * ThisYear.N(age)))),

            // Selectivity is the fleet's F, which is F × its catch share, over the largest such product (equations 14 and 15).
            _ => Expr.Log(Expr.Sum(ages.Select(age => Chi(age) * ThisYear.F(age) * ThisYear.N(age)))) - LogLargestFleetF(k),
        };

        Expr Chi(int age) => WhereObserved(k, (data, year) => data.Stock.IndexMultiplier(data.Stock.Indices[k], age, year), otherwise: 1);
    }

    /// <summary>log max(F × share). Which state holds the maximum is data, kept true by <see cref="SelectivityPeaks"/>.</summary>
    private Expr LogLargestFleetF(int k) =>
        WhereObserved(k, (data, year) => data.Peaks.LogShare(k, year), otherwise: 0)
        + Expr.Sum(Enumerable.Range(0, structure.FStates).Select(state =>
            WhereObserved(k, (data, year) => data.Peaks.Weight(k, year, state), otherwise: 0) * ThisYear.LogFState(state)));

    /// <summary>A switch that is 1 where there is an observation, and its logarithm.</summary>
    private (Expr Observed, Expr LogValue) Observation(Func<Stock, int, double> read) => (
        Trace.Column((data, year) => double.IsNaN(read(data.Stock, year)) ? 0 : 1),
        Trace.Column((data, year) => double.IsNaN(read(data.Stock, year)) ? 0 : Math.Log(read(data.Stock, year))));

    private Expr WhereObserved(int k, Func<SamData, int, double> read, double otherwise) =>
        Trace.Column((data, year) => data.Stock.Indices[k].IsObserved(year) ? read(data, year) : otherwise);

    private SamYear YearsAgo(int lag) => years.TryGetValue(lag, out SamYear? year) ? year : years[lag] = new SamYear(structure, Trace, lag);
}
