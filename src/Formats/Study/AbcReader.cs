using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// Reads a scenario's <c>[abc]</c>. Its only error is in recruitment, mean-corrected, but for what the study's <c>[projection]</c> states.
/// </summary>
/// <param name="settings">The whole scenario's.</param>
internal sealed class AbcReader(TomlValue section, TomlValue settings, Stock stock, ProjectionSettings? projection)
{
    /// <summary>An assessment is made in the year after its last catch, for the year after that.</summary>
    private const int YearsToAbc = 2, YearsAfterAbc = 10;

    private static readonly double[] UsualBetas = [1, 0.9, 0.8, 0.7, 0.6, 0.5, 0];

    public AbcSettings Read()
    {
        var possible = new Interval(Math.Max(stock.LastCatchYear + 1, stock.Years.Last), stock.LastCatchYear + Limits.ProjectedYears);
        int? stated = section[AbcKeys.FirstYear]?.YearIn(possible)
            ?? (States(ProjectionKeys.FirstPolicyYear) ? projection!.FirstPolicyYear : null);
        KnownCatch[] known = KnownCatches(possible with { Last = (stated ?? possible.Last) - 1 });
        int first = stated ?? Math.Max(Math.Max(stock.LastCatchYear + YearsToAbc, possible.First), known.LastOrDefault()?.Year + 1 ?? 0);
        int last = section[AbcKeys.LastYear]?.YearIn(possible with { First = first })
            ?? Math.Max(first, States(ProjectionKeys.LastYear) || projection?.Future.Environment is not null
                ? projection!.LastYear
                : Math.Min(first + YearsAfterAbc, possible.Last));
        int replicates = section[AbcKeys.Replicates] is not null ? section.CountOf(AbcKeys.Replicates)
            : Math.Min(projection?.Replicates ?? (int)ProjectionKeys.Replicates.Default!, Limits.StochasticMsyReplicates);
        double beta = section.NumberOf(AbcKeys.Beta)!.Value;
        TomlValue? fmsy = section.IfEnabled(AbcKeys.Fmsy);
        var abc = new AbcSettings(
            beta,
            [.. (section[AbcKeys.Betas]?.List.Select(item => item.NumberFor(AbcKeys.Betas)) ?? UsualBetas).Union([beta]).OrderDescending()],
            new(first, last),
            replicates,
            Future() with { KnownCatches = known },
            section.NumberOf(AbcKeys.LimitPercent)!.Value,
            section.NumberOf(AbcKeys.BanPercent)!.Value,
            section.CountOf(AbcKeys.MsyYears),
            section[AbcKeys.MsyReplicates] is null ? replicates : section.CountOf(AbcKeys.MsyReplicates))
        {
            Fmsy = fmsy is { IsList: false } ? fmsy.NumberFor(AbcKeys.Fmsy) : null,
            FmsyAtAge = fmsy is { IsList: true } ? [.. fmsy.List.Select(item => item.NumberFor(AbcKeys.Fmsy))] : null,
            Target = Given(AbcKeys.Target),
            Limit = Given(AbcKeys.Limit),
            Ban = Given(AbcKeys.Ban),
        };
        return AdviceCheck.Fault(abc, stock) is (StudyKey key, string problem, string cure)
            ? throw (section[key] ?? section).Error($"{problem}.", cure)
            : abc;
    }

    private bool States(StudyKey key) => projection is not null && settings.At(key.Path) is not null;

    private double? Given(StudyKey key) => section.IfEnabled(key)?.NumberFor(key);

    private FutureSettings Future()
    {
        FutureSettings future = projection?.Future ?? new();
        return future with
        {
            MeanCorrected = future.MeanCorrected || !States(RecruitmentKeys.MeanCorrected),
            SurvivalError = future.SurvivalError && (future.IsFull || States(ProjectionKeys.SurvivalError)),
            Biology = future.IsFull || States(ProjectionKeys.Biology) ? future.Biology : BiologyRule.Mean,
        };
    }

    private KnownCatch[] KnownCatches(Interval interim)
    {
        KnownCatch[] ofProjection = projection?.Future.KnownCatches ?? [];
        if (section.IfEnabled(AbcKeys.KnownCatch) is not { } table) return ofProjection;
        return ofProjection is []
            ? ProjectionReader.KnownCatches(table, interim, "the years between the data and the ABC", AbcKeys.FirstYear.Path)
            : throw table.Error($"{table.Key} and projection.known_catch are both given.", "Keep the second: the ABC follows it too.");
    }
}
