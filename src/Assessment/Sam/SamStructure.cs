using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>What shapes an index's equation.</summary>
internal readonly record struct IndexStructure(IndexMeasure Measures, Interval Ages, int SdGroup, bool HasCv, bool HasWeight);

/// <summary>
/// All that shapes the model's equations, and nothing else: no data, no years, no fixed values. Fits with equal structures share
/// one compiled model. A year's states are log N at each age, then the log F states.
/// </summary>
/// <param name="RecruitmentAge">The first age, and so the years from spawning to recruitment.</param>
/// <param name="FStateOfAge">Which F state each age is fished at.</param>
/// <param name="FSdOfState">Which SD group each F state belongs to; likewise the next two, for ages.</param>
internal sealed record SamStructure(
    int RecruitmentAge,
    int[] FStateOfAge,
    int[] FSdOfState,
    int[] NSdOfAge,
    int[] CatchSdOfAge,
    RecruitmentModel Recruitment,
    bool RecruitmentAutocorrelation,
    FCorrelation FCorrelation,
    IndexStructure[] Indices)
{
    public int Ages => FStateOfAge.Length;

    public int FStates => FSdOfState.Length;

    public int StatesPerYear => Ages + FStates;

    public static SamStructure Of(Stock stock, SamSettings settings)
    {
        // The plus group is fished like the age below it.
        int fStates = stock.Ages.Count - 1;
        return new SamStructure(
            stock.Ages.First,
            [.. Enumerable.Range(0, stock.Ages.Count).Select(age => Math.Min(age, fStates - 1))],
            GroupOfAge(settings.FSd)[..fStates],
            GroupOfAge(settings.NSd),
            GroupOfAge(settings.CatchSd),
            settings.Recruitment,
            settings.RecruitmentAutocorrelation,
            fStates > 1 ? settings.FCorrelation : FCorrelation.None,
            [.. stock.Indices.Select(i => new IndexStructure(i.Measures, i.Ages, i.SdGroup, i.Cv is not null, i.Weight is not null))]);

        int[] GroupOfAge(Interval[] groups) =>
            [.. stock.Ages.Values().Select(age => Array.FindIndex(groups, group => group.Contains(age)))];
    }

    /// <summary>The state vector of some numbers and F.</summary>
    public double[] StatesOf(AgeYearTable numbers, AgeYearTable f) =>
    [
        .. from year in Enumerable.Range(0, numbers.Years)
           let fStates = Enumerable.Range(0, FStates).Select(state => f[Array.IndexOf(FStateOfAge, state), year])
           from value in numbers.InYear(year).Concat(fStates)
           select Math.Log(value),
    ];

    /// <summary>The model's parameters, fixed ones included, in the order of the search vector and of the results.</summary>
    public Parameter[] Parameters()
    {
        IEnumerable<int> indices = Enumerable.Range(0, Indices.Length);
        bool hasCurve = Recruitment != RecruitmentModel.RandomWalk;
        return
        [
            .. Each(ParameterKind.Q, indices),
            .. Each(ParameterKind.Power, indices),
            .. Each(ParameterKind.FSd, FSdOfState),
            .. Each(ParameterKind.NSd, NSdOfAge),
            .. Each(ParameterKind.CatchSd, CatchSdOfAge),
            .. Each(ParameterKind.IndexSd, Indices.Select(index => index.SdGroup)),
            .. Each(ParameterKind.Alpha, hasCurve ? [0] : []),
            .. Each(ParameterKind.Beta, hasCurve ? [0] : []),
            .. Each(ParameterKind.FCorrelation, FCorrelation != FCorrelation.None ? [0] : []),
            .. Each(ParameterKind.RecruitmentAutocorrelation, RecruitmentAutocorrelation ? [0] : []),
        ];

        static IEnumerable<Parameter> Each(ParameterKind kind, IEnumerable<int> positions) =>
            positions.Distinct().Order().Select(position => new Parameter(kind, position));
    }
}
