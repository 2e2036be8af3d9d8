using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The observations that bear on each of the SAM's parameters.</summary>
internal static class SamEvidence
{
    /// <summary>A parameter and those that are tied to it.</summary>
    public static IEnumerable<Parameter> Sharing(Parameter parameter, SamSettings sam) =>
        sam.Ties.Where(tie => tie.Leader == parameter).Select(tie => tie.Follower).Prepend(parameter);

    /// <summary>Those of a parameter and of any that are tied to it.</summary>
    public static IEnumerable<double> Shared(Parameter parameter, Stock stock, SamSettings sam) =>
        sam.Ties is [] ? For(parameter, stock, sam) : Sharing(parameter, sam).SelectMany(one => For(one, stock, sam));

    /// <summary>Those whose density has the parameter in it. A parameter of the process stands behind all the catches.</summary>
    public static IEnumerable<double> For(Parameter parameter, Stock stock, SamSettings sam)
    {
        (int k, int owner) = (parameter.Position, parameter.Owner);
        IEnumerable<double> values = parameter.Kind switch
        {
            ParameterKind.Q or ParameterKind.Power => stock.Indices[k].Values,
            ParameterKind.IndexGap => stock.Indices[k..(stock.SurveyOf(k).Last + 1)].SelectMany(index => index.Values),
            ParameterKind.IndexLoading or ParameterKind.IndexTotalSd => stock.Indices[stock.SurveyOf(owner).Last].Values
                .Select((_, year) => stock.SurveyOf(owner).Values().Max(i => stock.Indices[i].Values[year])),
            ParameterKind.IndexSd or ParameterKind.IndexLinkScale or ParameterKind.IndexLinkPower =>
                stock.Indices.Where(index => index.SdGroup == k).SelectMany(index => WithoutKnownVariance(index.Values, index.Known)),
            ParameterKind.CatchSd or ParameterKind.CatchLinkScale or ParameterKind.CatchLinkPower =>
                from fleet in OfOwner()
                from age in sam.Fleet(owner).CatchSd[k].Values()
                from value in WithoutKnownVariance(fleet.Positive.AtAge(age - stock.Ages.First), fleet.Known?[age - stock.Ages.First])
                select value,
            ParameterKind.CatchGap =>
                Catches(OfOwner(), stock.Years, sam.Fleet(owner).CorrelatedCatchAges!.Value with { First = stock.Ages.First + k }),
            ParameterKind.CatchLoading or ParameterKind.CatchTotalSd => stock.Years.Values()
                .Select(year => Catches(OfOwner(), new(year, year), stock.Ages).Max()),
            ParameterKind.CatchScale =>
                Catches(stock.Fleets.Where(fleet => !fleet.IsSum), sam.ScaledCatches[k].Years, sam.ScaledCatches[k].Ages),
            ParameterKind.ExtraSd =>
                from block in sam.ExtraSds[k].Blocks
                from row in block.Rows.Values()
                from year in InStock(block.Years)
                select block.Fleet is { } fleet ? stock.Fleets[fleet].Positive[row, year] : stock.Indices[row].Values[year],
            ParameterKind.MeanRecruits => stock.Years.Values().Skip(1).Where(year => sam.PeriodOf(year) == k).Select(_ => 1.0),
            ParameterKind.TagSurvival or ParameterKind.TagDispersion =>
                stock.Tags!.Rows.Where(row => row.Kind == k).Select(row => row.Found),
            _ => stock.Catch.Values,
        };
        return values.Where(double.IsFinite);

        // A fleet's errors are also those of any sum that it is in.
        IEnumerable<Fleet> OfOwner() => stock.Fleets.Where((fleet, f) => f == owner || fleet.SumOf.Contains(owner));

        IEnumerable<int> InStock(Interval years) => years.Values().Where(stock.Years.Contains).Select(year => year - stock.Years.First);

        IEnumerable<double> Catches(IEnumerable<Fleet> fleets, Interval years, Interval ages) =>
            from fleet in fleets from age in ages.Values() from year in InStock(years) select fleet.Positive[age - stock.Ages.First, year];

        static IEnumerable<double> WithoutKnownVariance(double[] series, KnownErrors? known) =>
            known is null ? series : series.Where((_, year) => !known.FixesVariance(year));
    }
}
