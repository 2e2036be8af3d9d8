using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A scenario's ABC as records of the results.</summary>
internal static class AbcRecords
{
    public static Results.Abc? Of(ScenarioResult result)
    {
        if (result is not { Advice.Abc: { } abc, Scenario: { Advice.Abc: { } settings, Stock: var stock } }) return null;
        (StudyKey Key, bool IsGiven)[] inputs =
        [
            (AbcKeys.Fmsy, settings.GivesFmsy()), (AbcKeys.Target, settings.Target is not null),
            (AbcKeys.Limit, settings.Limit is not null), (AbcKeys.Ban, settings.Ban is not null),
        ];
        return new(
            new(
                settings.Years.First,
                settings.Beta,
                abc.Catch,
                abc.Se,
                settings.Replicates,
                stock.MeanFRows.Values().Average(age => abc.Fmsy[age]),
                abc.Target,
                abc.Limit,
                abc.Ban,
                abc.Failure),
            AbcText.Assumptions(result.Scenario),
            abc.Fmsy,
            [.. inputs.Where(input => input.IsGiven).Select(input => input.Key.Name)],
            new Interval(stock.LastCatchYear + 1, settings.Years.Last).Numbers(),
            settings.Betas.Select(beta => $"{beta}").With(abc.Rows.Select(Of)),
            abc.Points is not { } points ? null : new(
                settings.MsyYears,
                settings.MsyReplicates,
                points.FmsySe,
                new([
                    ("msy", Of(points.Msy, 100)), ("limit", Of(points.Limit, settings.LimitPercent)),
                    ("ban", Of(points.Ban, settings.BanPercent)), ("unfished", Of(points.Unfished, 0))])));
    }

    private static Results.YieldPoint Of(YieldPoint point, double percent) =>
        new(percent, point.F, point.Catch, point.CatchSe, point.Ssb, point.SsbSe, point.Ssb / point.EarlierSsb - 1);

    private static Results.BetaRow Of(BetaRow row) =>
        new(row.Catch, row.CatchSe, row.Ssb, row.SsbSe, row.MeanF, row.MeanFSe, row.Above[0], row.Above[1], row.Above[2]);
}
