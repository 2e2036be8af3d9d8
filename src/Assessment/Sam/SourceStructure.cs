using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

internal enum Weighing
{
    None,
    Relative,
    Variances,
}

/// <summary>What shapes the errors of one series of observations: a fleet's catch at an age, or an index.</summary>
/// <param name="Group">Its SD group, or −1 if its SD follows from others'.</param>
/// <param name="IsListed">Whether it can have observations at all.</param>
/// <param name="IsCorrelated">With the series before it.</param>
/// <param name="HasGaps">Whether it has missing observations that are states: see <see cref="ObservationTerm"/>.</param>
/// <param name="ExtraSds">Those that apply to some of its years. The first that applies counts.</param>
internal sealed record ErrorStructure(
    int Group, bool IsListed, bool IsLinked, bool IsCorrelated, bool HasGaps, Weighing Weighing, int[] ExtraSds);

/// <summary>The kinds of parameter behind the errors of the catch, or of the indices.</summary>
internal sealed record ErrorKinds(
    ParameterKind Sd, ParameterKind LinkScale, ParameterKind LinkPower, ParameterKind Gap, ParameterKind Loading, ParameterKind TotalSd)
{
    public static ErrorKinds Catch { get; } = new(
        ParameterKind.CatchSd, ParameterKind.CatchLinkScale, ParameterKind.CatchLinkPower, ParameterKind.CatchGap,
        ParameterKind.CatchLoading, ParameterKind.CatchTotalSd);

    public static ErrorKinds Index { get; } = new(
        ParameterKind.IndexSd, ParameterKind.IndexLinkScale, ParameterKind.IndexLinkPower, ParameterKind.IndexGap,
        ParameterKind.IndexLoading, ParameterKind.IndexTotalSd);
}

/// <summary>
/// What shapes the errors of one source, whose series may correlate within a year: a fleet, a sum of fleets, or a survey.
/// </summary>
/// <param name="Number">The fleet's position, or that of the survey's first index.</param>
/// <param name="Series">One for each of the stock's ages, or of the survey's indices.</param>
internal sealed record SourceStructure(bool IsSurvey, int Number, ErrorStructure[] Series, ErrorForm Form, bool HasKnownCorrelations)
{
    public int[] SumOf { get; init; } = [];

    /// <summary>How many missing observations' states belong to earlier sources.</summary>
    public int FirstMissingError { get; init; }

    public ErrorKinds Kinds => IsSurvey ? ErrorKinds.Index : ErrorKinds.Catch;

    public int MissingErrors => Series.Count(errors => errors.HasGaps);

    public Parameter TotalSd => new(Kinds.TotalSd, Owner: Number);

    public static SourceStructure OfFleet(Stock stock, SamSettings sam, int f)
    {
        Fleet fleet = stock.Fleets[f];
        FleetSettings? own = fleet.IsSum ? null : sam.Fleet(f);
        int[][] states = [.. (fleet.IsSum ? fleet.SumOf : [f]).Select(member => sam.Fleet(member).StateOfAge(stock.Ages.Count))];
        ErrorForm form = own?.CatchForm ?? default;
        return new(IsSurvey: false, f, [.. stock.Ages.Values().Select(AtAge)], form, HasCorrelations(fleet.Known ?? []))
        {
            SumOf = fleet.SumOf,
        };

        ErrorStructure AtAge(int age, int row)
        {
            bool isFished = Array.Exists(states, ofAge => ofAge[row] != SamSettings.Unfished);
            bool isListed = isFished && fleet.StatedAges?.Contains(age) != false;
            int group = own is null || !isFished ? -1 : Array.FindIndex(own.CatchSd, ages => ages.Contains(age));
            bool isLinked = group >= 0 && own!.LinkedCatchAges.Contains(own.CatchSd[group]);
            return new(
                group,
                isListed,
                isLinked,
                own?.CorrelatedCatchAges?.Holds(new(age - 1, age)) ?? false,
                isListed && (isLinked || fleet.IsSum || !form.IsNormal) && HasGaps(stock.FleetSpan(f), fleet.Positive.AtAge(row)),
                WeighingOf(fleet.Known?[row]),
                ExtraSdsOf(sam, f, row));
        }
    }

    public static SourceStructure OfSurvey(Stock stock, SamSettings sam, Interval survey)
    {
        AbundanceIndex[] indices = stock.Indices[survey.First..(survey.Last + 1)];
        bool hasCorrelations = HasCorrelations(indices.Select(index => index.Known));
        return new(IsSurvey: true, survey.First, [.. indices.Zip(survey.Values(), Of)], indices[0].Form, hasCorrelations);

        ErrorStructure Of(AbundanceIndex index, int k) => new(
            index.IsTotal ? -1 : index.SdGroup,
            IsListed: true,
            index.HasVarianceLink,
            index.IsCorrelated,
            Gaps.AreStates(index) && HasGaps(stock.SurveySpan(k), index.Values),
            WeighingOf(index.Known),
            ExtraSdsOf(sam, fleet: null, k));
    }

    public int[] Listed() => [.. Enumerable.Range(0, Series.Length).Where(i => Series[i].IsListed)];

    /// <summary>An SD, or a part of a variance link. Those of the indices are numbered across the surveys.</summary>
    public Parameter OfGroup(ParameterKind kind, int i) => new(kind, Series[i].Group, IsSurvey ? 0 : Number);

    public Parameter Gap(int i) => IsSurvey ? new(Kinds.Gap, Number + i) : new(Kinds.Gap, i, Number);

    /// <param name="row">Among the listed series, as is the column, which is the lesser.</param>
    public Parameter Loading(int row, int column) => new(Kinds.Loading, row * (row - 1) / 2 + column, Number);

    /// <summary>A composition is relative to its last age, which so has no error of its own.</summary>
    public IEnumerable<Parameter> Parameters()
    {
        int[] listed = Listed();
        int reference = Form.IsLogisticNormal ? listed[^1] : -1;
        foreach ((int i, ErrorStructure errors) in Series.Index().Where(series => series.Index != reference))
        {
            if (errors.IsCorrelated) yield return Gap(i);
            if (errors.Group >= 0) yield return OfGroup(errors.IsLinked ? Kinds.LinkScale : Kinds.Sd, i);
            if (errors.IsLinked) yield return OfGroup(Kinds.LinkPower, i);
            int row = Form.IsUnstructured ? listed.IndexOf(i) : 0;
            for (int column = 0; column < row; column++) yield return Loading(row, column);
        }

        if (Form.IsLogisticNormal) yield return TotalSd;
    }

    private static bool HasGaps(Interval? span, double[] values) => span?.Values().Any(year => double.IsNaN(values[year])) ?? false;

    private static bool HasCorrelations(IEnumerable<KnownErrors?> known) => known.Any(one => one?.Correlations is not null);

    private static Weighing WeighingOf(KnownErrors? known) =>
        known?.Weights is null ? Weighing.None : known.AreVariances ? Weighing.Variances : Weighing.Relative;

    private static int[] ExtraSdsOf(SamSettings sam, int? fleet, int row) => sam.ExtraSds is [] ? [] :
    [
        .. Enumerable.Range(0, sam.ExtraSds.Length)
            .Where(x => sam.ExtraSds[x].Blocks.Any(block => block.Fleet == fleet && block.Rows.Contains(row))),
    ];
}
