using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>What shapes an index's equation.</summary>
internal readonly record struct IndexStructure(IndexMeasure Measures, Interval Ages, double Timing, bool HasCv, bool HasWeight);

/// <summary>What shapes the errors of one series of observations: the catch at an age, or an index.</summary>
/// <param name="Group">Its SD group.</param>
/// <param name="IsCorrelated">With the series before it.</param>
/// <param name="HasGaps">Whether it has missing observations that are states: see <see cref="ObservationTerm"/>.</param>
internal readonly record struct ErrorStructure(int Group, bool IsLinked, bool IsCorrelated, bool HasGaps);

/// <summary>The kinds of parameter behind the errors of the catch, or of the indices.</summary>
internal sealed record ErrorKinds(ParameterKind Sd, ParameterKind LinkScale, ParameterKind LinkPower, ParameterKind Gap)
{
    public static ErrorKinds Catch { get; } =
        new(ParameterKind.CatchSd, ParameterKind.CatchLinkScale, ParameterKind.CatchLinkPower, ParameterKind.CatchGap);

    public static ErrorKinds Index { get; } =
        new(ParameterKind.IndexSd, ParameterKind.IndexLinkScale, ParameterKind.IndexLinkPower, ParameterKind.IndexGap);
}

/// <summary>
/// All that shapes the model's equations, and nothing else: no data, no years, no fixed values. Fits with equal structures share
/// one compiled model.
/// </summary>
/// <param name="RecruitmentAge">The first age, and so the years from spawning to recruitment.</param>
/// <param name="FStateOfAge">Which F state each age is fished at, if any.</param>
/// <param name="FSdOfState">Which SD group each F state belongs to; likewise the next, for ages.</param>
internal sealed record SamStructure(
    int RecruitmentAge,
    int[] FStateOfAge,
    int[] FSdOfState,
    int[] NSdOfAge,
    ErrorStructure[] CatchErrors,
    ErrorStructure[] IndexErrors,
    CurveShape? Recruitment,
    bool RecruitmentAutocorrelation,
    FCorrelation FCorrelation,
    IndexStructure[] Indices)
{
    public required ParameterKind RhoKind { get; init; }

    public required bool HasPlusGroup { get; init; }

    public required bool SpawnsLate { get; init; }

    /// <summary>Counted from 0.</summary>
    public required Interval MeanFAges { get; init; }

    /// <summary>The ages of each catch scale.</summary>
    public required Interval[] ScaledAges { get; init; }

    public required Tie[] Ties { get; init; }

    public int Ages => FStateOfAge.Length;

    public int FStates => FSdOfState.Length;

    /// <summary>Null for a random walk.</summary>
    public SmoothShape? Curve => (SmoothShape?)Recruitment;

    public StateLayout Layout { get; } =
        new(FStateOfAge.Length, FSdOfState.Length, CatchErrors.Concat(IndexErrors).Count(errors => errors.HasGaps));

    public static SamStructure Of(Stock stock, SamSettings settings)
    {
        int[] stateOfAge =
            settings.FStates ?? [.. Enumerable.Range(0, stock.Ages.Count).Select(age => Math.Min(age, stock.Ages.Count - 2))];
        int[] fSdOfAge = GroupOfAge(settings.FSd);
        return new SamStructure(
            stock.Ages.First,
            stateOfAge,
            [.. Enumerable.Range(0, stateOfAge.Max() + 1).Select(state => fSdOfAge[Array.IndexOf(stateOfAge, state)])],
            GroupOfAge(settings.NSd),
            [.. GroupOfAge(settings.CatchSd).Select(ErrorsOfCatch)],
            [.. stock.Indices.Select(ErrorsOfIndex)],
            settings.Recruitment,
            settings.RecruitmentAutocorrelation,
            stateOfAge.Max() > 0 ? settings.FCorrelation : FCorrelation.None,
            [.. stock.Indices.Select(i => new IndexStructure(i.Measures, i.Ages, i.Timing, i.Cv is not null, i.Weight is not null))])
        {
            RhoKind = settings.SignedFCorrelation ? ParameterKind.SignedFCorrelation : ParameterKind.FCorrelation,
            HasPlusGroup = stock.HasPlusGroup,
            SpawnsLate = stock.SpawnsLate,
            MeanFAges = stock.MeanFRows,
            ScaledAges = [.. settings.ScaledCatches.Select(scaled => scaled.Ages)],
            Ties = settings.Ties,
        };

        ErrorStructure ErrorsOfCatch(int group, int age)
        {
            bool isLinked = stateOfAge[age] != SamSettings.Unfished && settings.LinkedCatchAges.Contains(settings.CatchSd[group]);
            return new(
                group,
                isLinked,
                settings.CorrelatedCatchAges?.Holds(new(stock.Ages.First + age - 1, stock.Ages.First + age)) ?? false,
                isLinked && HasGaps(stock.CatchSpan(), stock.Catch.AtAge(age)));
        }

        ErrorStructure ErrorsOfIndex(AbundanceIndex index, int k) => new(
            index.SdGroup, index.HasVarianceLink, index.IsCorrelated, index.HasVarianceLink && HasGaps(stock.SurveySpan(k), index.Values));

        static bool HasGaps(Interval? span, double[] values) => span?.Values().Any(year => double.IsNaN(values[year])) ?? false;

        int[] GroupOfAge(Interval[] groups) =>
            [.. stock.Ages.Values().Select(age => Array.FindIndex(groups, group => group.Contains(age)))];
    }

    public bool IsFished(int age) => FStateOfAge[age] != SamSettings.Unfished;

    /// <summary>The lowest ρ that makes a correlation matrix of the F states.</summary>
    public double LowestRho() => FCorrelation == FCorrelation.Compound ? -0.9999 / (FStates - 1) : -Parameter.LargestCorrelation;

    /// <summary>The state vector of some numbers and F.</summary>
    /// <param name="years">If more than theirs, the states of the later ones are 0.</param>
    public double[] StatesOf(AgeYearTable numbers, AgeYearTable f, int? years = null)
    {
        var states = new double[(years ?? numbers.Years) * Layout.PerYear];
        for (int year = 0; year < numbers.Years; year++)
        {
            for (int age = Ages - 1; age >= 0; age--)
            {
                states[Layout.In(year, StateLayout.OfNumbers(age))] = Math.Log(numbers[age, year]);
                if (IsFished(age)) states[Layout.In(year, FStateAt(age))] = Math.Log(f[age, year]);
            }
        }

        return states;
    }

    public AgeYearTable NumbersOf(double[] states) => AgeYearTable.From(
        Ages, states.Length / Layout.PerYear, (age, year) => Math.Exp(states[Layout.In(year, StateLayout.OfNumbers(age))]));

    public AgeYearTable FOf(double[] states) => AgeYearTable.From(
        Ages, states.Length / Layout.PerYear, (age, year) => IsFished(age) ? Math.Exp(states[Layout.In(year, FStateAt(age))]) : 0);

    /// <summary>Which of a year's states is the log F of an age that is fished.</summary>
    public int FStateAt(int age) => Layout.OfF(FStateOfAge[age]);

    /// <summary>The model's parameters, fixed ones included, in the order of the search vector and of the results.</summary>
    public Parameter[] Parameters()
    {
        IEnumerable<int> indices = Enumerable.Range(0, Indices.Length);
        bool hasCurve = Curve is not null;
        return
        [
            .. Each(ParameterKind.Q, indices),
            .. Each(ParameterKind.Power, indices),
            .. Each(ParameterKind.FSd, FSdOfState),
            .. Each(ParameterKind.NSd, NSdOfAge),
            .. OfErrors(ErrorKinds.Catch, [.. CatchErrors.Where((_, age) => IsFished(age))]),
            .. OfErrors(ErrorKinds.Index, IndexErrors),
            .. Each(ParameterKind.CatchGap, Enumerable.Range(0, Ages).Where(age => CatchErrors[age].IsCorrelated)),
            .. Each(ParameterKind.IndexGap, indices.Where(k => IndexErrors[k].IsCorrelated)),
            .. Each(ParameterKind.CatchScale, Enumerable.Range(0, ScaledAges.Length)),
            .. Each(ParameterKind.Alpha, hasCurve ? [0] : []),
            .. Each(ParameterKind.Beta, hasCurve ? [0] : []),
            .. Each(ParameterKind.OfCurve, Enumerable.Range(0, Curve?.FurtherParameters.Length ?? 0)),
            .. Each(RhoKind, FCorrelation != FCorrelation.None ? [0] : []),
            .. Each(ParameterKind.RecruitmentAutocorrelation, RecruitmentAutocorrelation ? [0] : []),
        ];

        static Parameter[] OfErrors(ErrorKinds kinds, ErrorStructure[] series) =>
        [
            .. Each(kinds.Sd, series.Where(errors => !errors.IsLinked).Select(errors => errors.Group)),
            .. Each(kinds.LinkScale, series.Where(errors => errors.IsLinked).Select(errors => errors.Group)),
            .. Each(kinds.LinkPower, series.Where(errors => errors.IsLinked).Select(errors => errors.Group)),
        ];

        static IEnumerable<Parameter> Each(ParameterKind kind, IEnumerable<int> positions) =>
            positions.Distinct().Order().Select(position => new Parameter(kind, position));
    }
}
