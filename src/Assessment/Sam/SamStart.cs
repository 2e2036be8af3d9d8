using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Optimisation;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Where a search starts and how far it may go, derived from the data so that any stock in any units starts well.</summary>
internal sealed class SamStart
{
    private readonly Stock stock;
    private readonly SamSettings settings;
    private readonly SamStructure structure;
    private readonly AgeYearTable numbers, f;
    private readonly double[] logSsb;
    private readonly double logBreak;
    private readonly (double[] LogX, double[] LogIndex)[] indices;

    /// <param name="breakQuantile">Where among the first guesses at SSB a curve's break starts.</param>
    public SamStart(Stock stock, SamSettings settings, SamStructure structure, double breakQuantile = 0.5)
    {
        this.stock = stock;
        this.settings = settings;
        this.structure = structure;
        (numbers, f) = StartingStates.From(stock);
        Further = StartingStates.Further(stock, structure, f);
        Stock shown = stock.AsEstimated(Further);
        logSsb = [.. Years.Select(year => Math.Log(shown.Ssb(year, numbers, f)))];
        logBreak = logSsb.Quantile(breakQuantile);
        indices = [.. shown.Indices.Select(index => (
            index.ObservedYears().Select(year => Math.Log(shown.Abundance(index, year, numbers, f))).ToArray(),
            index.ObservedYears().Select(year => Math.Log(index.Values[year])).ToArray()))];
        Parameter[] parameters = structure.Parameters();
        Unused = [.. parameters.Where(p => !Observations(p).Any())];
        Centres = new SearchCentres(
            [.. indices.Select((_, k) => new Parameter(ParameterKind.Q, k)).Select(q => IsFree(q) ? Pooled(q, k => indices[k].LogX) : 0)],
            logSsb.Average(),
            CentresAlpha: FixedValue(new(ParameterKind.Alpha)) is null)
        {
            OnPlateau = breakQuantile < 0.25,
            LogObserved = parameters.Where(p => p.Kind is ParameterKind.CatchLinkScale or ParameterKind.IndexLinkScale && IsFree(p))
                .ToDictionary(p => p, p => Observations(p).Average(value => Math.Log(value))),
        };

        SearchAxis[] free = [.. parameters.Select(p => IsTied(p) || IsUnused(p) ? new SearchAxis(0, 1) : AxisOf(p))];
        Axes = [.. parameters.Zip(free, HeldIfFixed)];

        // The mode is first found with plausible values of the fixed parameters, then followed to the values that they must have.
        double[] plausible = [.. parameters.Select((p, i) => p == Beta ? Axes[i].Start : free[i].Start)];
        Origin = new WarmStart(plausible, structure.StatesOf(numbers, f, Further));
    }

    public SearchCentres Centres { get; }

    /// <summary>In the order of <see cref="SamStructure.Parameters"/>.</summary>
    public SearchAxis[] Axes { get; }

    public WarmStart Origin { get; }

    /// <summary>The parameters on which no observation bears.</summary>
    public Parameter[] Unused { get; }

    /// <summary>The first guess at the states besides numbers and F.</summary>
    public FurtherStates Further { get; }

    private Parameter? Beta => SamStructure.BetaOf(structure.Curve);

    private IEnumerable<int> Years => Enumerable.Range(0, stock.Years.Count);

    /// <summary>The default start.</summary>
    public double[] Point() => [.. Axes.Select(axis => axis.Start)];

    /// <summary>
    /// The noise in the catches may be error in observing them, or change in F. With a variance link each can be an optimum, and the
    /// default start leans to the first. This one leans to the second.
    /// </summary>
    public double[] WithPreciseCatches() => [.. structure.Parameters().Zip(Axes, (parameter, axis) => parameter.Kind switch
    {
        _ when axis.IsHeld => axis.Start,
        ParameterKind.FSd => Math.Log(0.6),
        ParameterKind.CatchSd => Math.Log(0.1),
        ParameterKind.CatchLinkScale => 2 * Math.Log(0.1),
        _ => axis.Start,
    })];

    public double[] Scattered(Scatter scatter)
    {
        var random = new RandomStream(scatter.Seed, "jitter", scatter.Number);
        return [.. Axes.Select(axis => axis.IsHeld ? axis.Start : axis.Clamp(axis.Start + scatter.Sd * random.NextNormal()))];
    }

    /// <summary>The same start on the natural scale, without the parameters that are held.</summary>
    public ParameterValue[] ValuesAt(Scatter scatter)
    {
        SamParameters theta = SamParameters.At(structure, Scattered(scatter).Select(x => (Expr)x), centre => centre(Centres));
        return
        [
            .. structure.Parameters().Where((_, i) => !Axes[i].IsHeld)
                .Select(parameter => new ParameterValue(parameter, parameter.InverseLink(theta.Link(parameter).Value))),
        ];
    }

    /// <summary>A start at the values of another fit of the same parameters. Those that are fixed here stay so.</summary>
    public double[] At(ParameterValue[] values)
    {
        Dictionary<Parameter, double> known = values.ToDictionary(given => given.Parameter, given => given.Value);
        return [.. structure.Parameters().Zip(Axes, (parameter, axis) =>
            axis.IsHeld ? axis.Start : axis.Clamp(Centres.Coordinate(parameter, p => known[p], structure.Curve)))];
    }

    /// <summary>Parameters that are left without observations, as in a peel, are held at 0 on their link scale: most at 1.</summary>
    public double? FixedValue(Parameter parameter) =>
        IsTied(parameter) ? FixedValue(settings.LeaderOf(parameter))
        : IsUnused(parameter) ? parameter.InverseLink(0)
        : parameter.Kind == ParameterKind.Power ? stock.Indices[parameter.Position].Power
        : settings.FixedValue(parameter);

    private SearchAxis HeldIfFixed(Parameter parameter, SearchAxis axis) =>
        IsTied(parameter) ? axis with { IsHeld = true }
        : FixedValue(parameter) is { } value
        ? axis with { Start = Centres.Coordinate(parameter, _ => value, structure.Curve), IsHeld = true }
        : axis;

    private bool IsTied(Parameter parameter) => settings.LeaderOf(parameter) != parameter;

    private bool IsFree(Parameter parameter) => !IsTied(parameter) && FixedValue(parameter) is null;

    private bool IsUnused(Parameter parameter) => Unused.Contains(parameter);

    private int Count(Parameter parameter) => Observations(parameter).Count();

    private double Pooled(Parameter q, Func<int, double[]> ofIndex) =>
        SamEvidence.Sharing(q, settings).SelectMany(p => ofIndex(p.Position)).Average();

    private IEnumerable<double> Observations(Parameter parameter) => SamEvidence.Shared(parameter, stock, settings);

    /// <summary>The definition's start and boundaries, but where the data or the structure give better ones.</summary>
    private SearchAxis AxisOf(Parameter parameter)
    {
        ParameterDefinition definition = parameter.Definition;
        int k = parameter.Position, years = stock.Years.Count;
        double information = definition.Information;
        var usual = new SearchAxis(definition.Start, information)
        {
            Lower = definition.Lower?.Search,
            Upper = definition.Upper?.Search,
            IsOfSpread = definition.IsSd || definition.ShapesErrors,
        };
        return parameter.Kind switch
        {
            ParameterKind.Q => From(
                Pooled(parameter, i => indices[i].LogIndex) - Power(k) * (
                    Pooled(parameter, i => indices[i].LogX) - Centres.LogAbundance[k]),
                information * Count(parameter) / Math.Pow(IndexSd(stock.Indices[k].SdGroup), 2)),
            ParameterKind.Power => From(Math.Log(Power(k)), information * Count(parameter)),
            ParameterKind.IndexSd => From(Math.Log(IndexSd(k)), information * Count(parameter)),
            ParameterKind.FSd =>
                From(usual.Start, information * years * Math.Sqrt(structure.Fleets[parameter.Owner].SdOfState.Count(group => group == k))),
            ParameterKind.NSd when k == structure.NSdOfAge[0] && structure.NSdOfAge.Count(group => group == k) == 1 =>
                From(Math.Log(Math.Clamp(RecruitmentResiduals().PopulationStandardDeviation(), 0.3, 1.5)), years),
            ParameterKind.NSd => From(usual.Start, information * years * structure.NSdOfAge.Count(group => group == k)),
            ParameterKind.CatchSd =>
                From(usual.Start, information * years * structure.Catches[parameter.Owner].Series.Count(errors => errors.Group == k)),
            ParameterKind.Alpha =>
                From(
                    RecruitmentResiduals().Average() + (Centres.CentresAlpha ? Centres.Coordinate(parameter, Guess, structure.Curve) : 0),
                    information * years),
            ParameterKind.MeanRecruits => From(LevelOf(k), information * Count(parameter)),

            // β stands for 0 when even the largest SSB does not feel it, and for infinity when even the smallest is on the plateau.
            ParameterKind.Beta => usual with
            {
                Lower = new(Math.Log(0.02), Math.Log(1e-9) + Centres.LogSsb - logSsb.Max()),
                Upper = structure.Curve!.LevelsOff ? new(Math.Log(50), Math.Log(1e9) + Centres.LogSsb - logSsb.Min()) : null,
            },

            // A hockey stick's likelihood is level beyond one end of the SSBs only: that whose line α is searched on.
            ParameterKind.Break => new SearchAxis(logBreak - Centres.LogSsb, information)
            {
                Lower = settings.HasKinkInCurve && !Centres.OnPlateau ? null : Beyond(logSsb.Min(), -1),
                Upper = settings.HasKinkInCurve && Centres.OnPlateau ? null : Beyond(logSsb.Max(), 1),
            },
            ParameterKind.OfCurve when structure.Curve!.FurtherParameters[k] is var further => usual with
            {
                Start = Math.Log(further.Typical),
                Lower = structure.Curve.Role == BetaRole.Break ? new(Math.Log(2 * further.Lowest), Math.Log(further.Lowest)) : usual.Lower,
                Upper = new(Math.Log(further.Highest), Math.Log(1000 * further.Highest)),
            },
            ParameterKind.FCorrelation => usual,
            ParameterKind.SignedFCorrelation when structure.Fleets[parameter.Owner].LowestRho() is var lowest =>
                usual with { Lower = new(parameter.Link(0.995 * lowest), parameter.Link(lowest)) },
            ParameterKind.InitialN => usual with { Start = Math.Log(numbers[k, 0]) },
            ParameterKind.InitialF => usual with { Start = LogF(parameter.Owner, k, year: 0) },
            ParameterKind.SeparableDrift => From(SeparableDrift(k), information * years),
            ParameterKind.SeparableCarry or ParameterKind.SeparableSd => From(usual.Start, information * years * (k == 0 ? 4 : 1)),
            ParameterKind.BiologyMean => From(BiologyMean(parameter), information * Count(parameter)),
            ParameterKind.RecruitmentAutocorrelation => From(usual.Start, information * years),
            _ => From(usual.Start, information * Count(parameter)),
        };

        SearchAxis From(double start, double curvature) => usual with { Start = start, Curvature = curvature };

        Boundary Beyond(double logEnd, int side) =>
            new(logEnd - side * Math.Log(2) - Centres.LogSsb, logEnd + side * Math.Log(1e5) - Centres.LogSsb);
    }

    /// <summary>A curve's parameters at the start, with α = 1.</summary>
    private double Guess(Parameter parameter) => parameter.Kind == ParameterKind.Alpha ? 1 : FixedValue(parameter) ?? parameter.Kind switch
    {
        ParameterKind.Beta => Math.Exp(parameter.Definition.Start - Centres.LogSsb),
        ParameterKind.Break => Math.Exp(logBreak),
        _ => structure.Curve!.FurtherParameters[parameter.Position].Typical,
    };

    /// <summary>Log recruits less their centre, with α = 1.</summary>
    private IEnumerable<double> RecruitmentResiduals()
    {
        double beta = Beta is { } own ? Guess(own) : double.NaN;
        Expr[] further =
            [.. SamParameters.Each(ParameterKind.OfCurve, structure.Curve?.FurtherParameters.Length ?? 0).Select(p => (Expr)Guess(p))];
        return Years.Skip(1).Select(year => Math.Log(numbers[0, year]) - Centre(year));

        double Centre(int year) => structure.Curve is { } curve
            ? curve.LogRecruits(logAlpha: 0, beta, further, Math.Exp(logSsb[Math.Max(0, year - stock.Ages.First)])).Value
            : structure.Level == RecruitmentLevel.RandomWalk ? Math.Log(numbers[0, year - 1])
            : LevelOf(settings.PeriodOf(stock.Years.First + year));
    }

    private double LevelOf(int period) =>
        Years.Where(year => settings.PeriodOf(stock.Years.First + year) == period).Average(year => Math.Log(numbers[0, year]));

    private double LogF(int fleet, int state, int year) =>
        Math.Log((Further.FleetF is [] ? f : Further.FleetF[fleet])[structure.Fleets[fleet].StateOfAge.IndexOf(state), year]);

    /// <summary>That which keeps a part of separable F at its mean.</summary>
    private double SeparableDrift(int part)
    {
        double[] means = [.. Enumerable.Range(0, structure.Layout.FStates).Select(state => Years.Average(year => LogF(0, state, year)))];
        double returning = 1 - Math.Tanh(ParameterDefinitions.Of(ParameterKind.SeparableCarry).Start);
        return returning * (part < means.Length - 1 ? means[part] - means.Average() : -means.Average());
    }

    private double BiologyMean(Parameter mean)
    {
        int table = Array.FindIndex(structure.Fields, one => (int)one.Table == mean.Owner);
        FieldStructure own = structure.Fields[table];
        return Further.Biology[table].Values.Rows().Where((_, age) => own.MeanOfAge[age] == mean.Position).SelectMany(row => row)
            .Average(own.StateOf);
    }

    /// <summary>The fixed power, or else the slope of log index on log abundance, kept moderate.</summary>
    private double Power(int k)
    {
        k = settings.LeaderOf(new(ParameterKind.Power, k)).Position;
        if (stock.Indices[k].Power is { } power) return power;
        double slope = indices[k].LogX.PopulationCovariance(indices[k].LogIndex) / indices[k].LogX.PopulationVariance();
        return double.IsFinite(slope) ? Math.Clamp(slope, 0.5, 2) : 1;
    }

    private double IndexSd(int group) =>
        Math.Clamp(IndicesOfGroup(group).Select(k => IndexResiduals(k).PopulationStandardDeviation()).DefaultIfEmpty().Average(), 0.25, 1);

    private IEnumerable<double> IndexResiduals(int k)
    {
        double power = Power(k);
        return indices[k].LogIndex.Zip(indices[k].LogX, (logIndex, logX) => logIndex - power * logX);
    }

    private IEnumerable<int> IndicesOfGroup(int group) =>
        Enumerable.Range(0, indices.Length).Where(k => stock.Indices[k].SdGroup == group && indices[k].LogX.Length > 0);
}
