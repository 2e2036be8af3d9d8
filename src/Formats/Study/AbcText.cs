using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>The settings of the ABC and of the fits of curves in words, with every default spelt out.</summary>
internal static class AbcText
{
    public static IEnumerable<string> Describe(Scenario scenario)
    {
        if (scenario.Advice?.Reference.CurveMethod is { } method) yield return $"stock-recruit fits: {Describe(method)}";
        if (scenario.Advice?.Abc is not { } abc) yield break;
        yield return $"abc: {abc.Years.First} at beta {abc.Beta}; tables to {abc.Years.Last} for beta {string.Join(", ", abc.Betas)}, from "
            + Replicates(abc.Replicates);
        yield return $"abc points: Fmsy {(abc.FmsyAtAge is { } f ? string.Join(' ', f) : Given(abc.Fmsy, "at MSY", " * current F"))}, "
            + $"target {Given(abc.Target, "at MSY")}, limit {Given(abc.Limit, $"at {abc.LimitPercent}% of MSY")}, "
            + $"ban {Given(abc.Ban, $"at {abc.BanPercent}% of MSY")}"
            + (abc.NeedsMsy() ? $"; MSY in the last of {abc.MsyYears} years, from {Replicates(abc.MsyReplicates)}" : "");
        yield return $"abc assumes: {Assumptions(scenario)}";

        static string Given(double? value, string otherwise, string unit = "") => value is null ? otherwise : $"{value}{unit}";
        static string Replicates(int count) => count > 0 ? Words.Count(count, "replicate") : "one path without random error";
    }

    public static string Describe(CurveMethod method) => string.Join("; ", new[]
    {
        method.IsAbsolute ? "least absolute deviation" : "least squares",
        method.LeftOut is [] ? null : $"without {CellText.Years(method.LeftOut)}",
        method.Break is { } given ? $"the hockey stick's break given as {given}" : null,
        method.IsTwoStep ? "autocorrelation fitted to the residuals" : null,
        method.Regimes is { } regimes
            ? $"regimes {string.Join(", ", regimes.OfPeriods)}, changing in {Words.List(regimes.Starts, CurveKeys.MostPeriods)}, with "
                + $"separate {Words.List(regimes.Separate)}; the advice rests on regime {regimes.Used}"
            : null,
    }.OfType<string>());

    /// <summary>What the ABC's projection takes nature and the years before it to be.</summary>
    public static string Assumptions(Scenario scenario)
    {
        AbcSettings abc = scenario.Advice!.Abc!;
        FutureSettings future = abc.Future;
        IEnumerable<string?> parts =
        [
            abc.Replicates == 0 ? "no random error"
                : $"recruitment errors {AdviceText.Errors(future)}, {(future.MeanCorrected ? "" : "not ")}mean-corrected",
            future.Autocorrelation is { } rho ? $"autocorrelation {rho}" : null,
            future.IsFull ? "full uncertainty" : null,
            $"a start from the {future.Start.Word()}",
            $"{future.Biology.Word()} biology of {future.BiologyYears ?? scenario.Advice.Reference.Current.BiologyYears}",
            future.SurvivalError && scenario.Model.Kind == Models.Sam ? "process error in survival" : null,
            future.IsFull || future.VariesSelectivity ? "selectivity that drifts only until the rule sets F at age" : null,
            future.Environment is null ? null : "the environmental series",
            future.Shifts is [] ? null : "the projection's shifts",
            .. from year in new Interval(scenario.Stock.LastCatchYear + 1, abc.Years.First - 1).Values()
               let known = Array.Find(future.KnownCatches, one => one.Year == year)
               select known is null ? $"current F in {year}" : $"a catch of {known.Catch} in {year}",
        ];
        return string.Join("; ", parts.OfType<string>());
    }
}
