using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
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
    public Expr JointDensity()
    {
        var observations = new SamObservations(structure, Trace, Theta, ThisYear);
        return NumbersDensity() + FishingDensity() + observations.CatchDensity() + observations.IndexDensity();
    }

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
        : age < structure.Ages - 1 || !structure.HasPlusGroup ? LastYear.LogSurvivors(age - 1)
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
            FCorrelation.Ar1 => Densities.Autoregressive(walks, steps, logSds, Theta.Rho(structure.RhoKind)),
            FCorrelation.Compound => Densities.CompoundSymmetric(walks, steps, logSds, Theta.Rho(structure.RhoKind)),
            _ => Expr.Sum(steps.Zip(logSds, (step, logSd) => Densities.Normal(walks, step, logSd))),
        };
    }

    private SamYear YearsAgo(int lag) => years.TryGetValue(lag, out SamYear? year) ? year : years[lag] = new SamYear(structure, Trace, lag);
}
