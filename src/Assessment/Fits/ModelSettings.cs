using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Fits;

/// <summary>The model behind a scenario's estimates: a <see cref="FittableModel"/>, or another program's, which is imported.</summary>
internal abstract record ModelSettings
{
    /// <summary>Whether it estimates a stock-recruit curve.</summary>
    public abstract bool HasCurve { get; }

    public abstract CatchEquation Equation { get; }

    public abstract Models Kind { get; }
}

/// <summary>A model whose estimates are numbers and F by age and year. Advice is written against this.</summary>
internal abstract record AnnualModel : ModelSettings
{
    /// <summary>Why its estimates never have standard errors, as a clause; null if they can.</summary>
    public virtual string? WhyNoErrors => null;

    public abstract ProcessModel ProcessOf(Stock stock, Estimates estimates);

    /// <summary>In the order of the estimates' modelled biology.</summary>
    public virtual FieldProcess[] BiologyOf(Stock stock, Estimates estimates) => [];

    /// <summary>The means of numbers and F over the random effects, in place of their values at the mode.</summary>
    public virtual Estimates BiasCorrected(Stock stock, Estimates estimates, CancellationToken cancellation) => estimates;
}

/// <summary>A model that can be fitted to a stock. Diagnostics are written against this, and know no particular model.</summary>
/// <param name="Fixed">Parameters that are not estimated. A fixed power belongs to its index instead.</param>
internal abstract record FittableModel(ParameterValue[] Fixed) : AnnualModel
{
    public abstract bool HasRandomEffects { get; }

    public virtual bool HasKinkInCurve => false;

    /// <summary>Whether a peel drops the same years from every input. Otherwise each index is counted from its own end.</summary>
    public virtual bool PeelsWholeYears => false;

    /// <summary>What to look for when a stock has no fit.</summary>
    public abstract string WhyNoFit(Stock stock);

    public Fit? FitTo(Stock stock, CancellationToken cancellation) => FitTo(stock, FitStart.Default, cancellation);

    /// <summary>Null means that the likelihood could not be evaluated at any start.</summary>
    public abstract Fit? FitTo(Stock stock, FitStart start, CancellationToken cancellation);

    /// <summary>The value of each parameter that is searched, at each of some scattered starts.</summary>
    public abstract ParameterValue[][] StartsOf(Stock stock, IEnumerable<Scatter> scatters);

    /// <summary>The nll, if a descent from a start ends at a known optimum, whose Hessian need not be measured again; else null.</summary>
    public virtual double? DescendTo(Stock stock, Scatter start, KnownOptimum known, CancellationToken cancellation) => null;

    /// <summary>
    /// The estimates from data that add some years to an earlier fit's, without their errors. Null means that a whole fit is needed.
    /// </summary>
    public virtual (Estimates Estimates, FitTrail Trail)? Refit(Stock stock, FitTrail last, CancellationToken cancellation) => null;

    /// <summary>All its parameters for a stock, fixed ones included, in the order of the results.</summary>
    public abstract Parameter[] Parameters(Stock stock);

    /// <summary>Null for one that is estimated, and for any power, which is fixed on its index instead.</summary>
    public double? FixedValue(Parameter parameter) => ParameterValue.In(Fixed, parameter);

    /// <summary>The parameter whose value this one has: itself, unless it is tied.</summary>
    public virtual Parameter LeaderOf(Parameter parameter) => parameter;

    /// <summary>The part of a parameter's name that only the model knows, such as the ages of its group.</summary>
    public virtual string LabelOf(Parameter parameter, Stock stock) => $"{parameter.Position}";

    /// <summary>What in the data spoils a fit, or would explain why there is none.</summary>
    public abstract IEnumerable<Warning> WarningsOfData(StockModel fitted, Fit? fit);

    /// <summary>The values at which one of its parameters can be fixed.</summary>
    public virtual Bounds FixableValues(Parameter parameter, Stock stock) => parameter.Definition.Fixable.Values;

    public Parameter[] EstimatedParameters(Stock stock) =>
        [.. Parameters(stock).Where(p => (p.Kind == ParameterKind.Power ? stock.Indices[p.Position].Power : FixedValue(p)) is null)];

    /// <summary>The model with one more parameter fixed. A power is fixed on its index instead.</summary>
    public FittableModel Fixing(ParameterValue given) => this with { Fixed = given.Into(Fixed) };

    /// <summary>The model without any setting that refers to years after the stock's last catch.</summary>
    public abstract FittableModel Within(Stock stock);

    /// <summary>
    /// The models that differ from this one by splitting a group of ages, or by merging two. Fixed parameters are left as they are.
    /// </summary>
    public virtual IEnumerable<Regrouping> Regroupings(StockModel fitted) => [];

    /// <summary>
    /// Numbers and F in all of a stock's years, of which the estimates cover the first: F is carried forward, and nothing has any error.
    /// </summary>
    public abstract Estimates Forecast(Stock stock, Estimates estimates);

    public abstract Residuals ResidualsOf(Stock stock, Estimates estimates);

    /// <summary>The likelihood with the parameters held at the estimates; null for a model without random effects.</summary>
    public virtual IHeldLikelihood? HoldAt(Stock stock, Estimates estimates, CancellationToken cancellation) => null;

    /// <summary>Draws parameters and states from their joint normal approximation.</summary>
    public abstract Func<RandomStream, Estimates> JointDraws(Stock stock, Fit fit, DrawnYears years, CancellationToken cancellation);
}

/// <summary>The years whose states a joint draw must hold. The rest may stay at their estimates.</summary>
/// <param name="First">Counted from 0.</param>
/// <param name="WithHistory">Whether the earlier years are wanted too. That changes nothing in the later ones.</param>
internal readonly record struct DrawnYears(int First, bool WithHistory = false);

/// <summary>What a model says of recruitment and of process error.</summary>
/// <param name="Sd">Of log N at each age, given the year before.</param>
/// <param name="Autocorrelation">Of the recruitment deviations.</param>
internal sealed record ProcessModel(RecruitmentCurve? Curve, double[] Sd, double Autocorrelation)
{
    /// <summary>The mean of the errors in survival, as a multiple of their variance.</summary>
    public double SurvivalShift { get; init; }
}

/// <param name="Change">In words, such as "split n_sd 1-6 into 1 and 2-6".</param>
internal sealed record Regrouping(ParameterKind Kind, string Change, FittableModel Model);

/// <summary>A model's likelihood as a function of the data.</summary>
internal interface IHeldLikelihood : IDisposable
{
    /// <summary>
    /// For each year in turn, the nll with that year's observations taken from each version of the stock but the last, less one constant;
    /// +∞ where they do not determine the states. The year then keeps the last version's. Later years have the first's.
    /// </summary>
    /// <param name="years">Counted from 0, and rising.</param>
    /// <param name="endsAtEach">Whether the later years are left out instead.</param>
    double[][] InTurn(int[] years, Stock[] versions, bool endsAtEach);

    /// <summary>The joint negative log density at the estimated states, by its sources.</summary>
    DensityParts Parts();
}

/// <param name="Indices">In the stock's order.</param>
/// <param name="ProcessN">Recruitment and survival.</param>
internal sealed record DensityParts(double Catch, double[] Indices, double ProcessN, double ProcessF, double? Tags = null);

/// <summary>
/// Log observed less log predicted, and for a process, log state less its centre. NaN where there is no observation or no density.
/// </summary>
/// <param name="Indices">For each index, by year.</param>
internal sealed record Residuals(AgeYearTable Catch, double[][] Indices, AgeYearTable ProcessN, AgeYearTable ProcessF)
{
    /// <summary>Of each fleet and sum, if there are several. The others are then of all the fleets together.</summary>
    public FleetResiduals[] Fleets { get; init; } = [];

    /// <summary>For each row of the tags, the recaptures less their mean, over their SD.</summary>
    public double[] Tags { get; init; } = [];
}

/// <param name="ProcessF">Null for a sum.</param>
internal sealed record FleetResiduals(AgeYearTable Catch, AgeYearTable? ProcessF);
