using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>A short-term forecast's settings in words, with every default spelt out.</summary>
internal static class ForecastText
{
    public static IEnumerable<string> Describe(ForecastSettings? forecast) => forecast is not { Basis: var basis } ? [] :
    [
        $"forecast: {basis.Years}, "
            + $"{(basis.Replicates > 0 ? Words.Count(basis.Replicates, "replicate") : "one path without random error")}, "
            + $"biology of {basis.AverageYears}, recruits of {basis.RecruitmentYears}, "
            + (basis.SelectivityYears is { } years ? $"selectivity of {years}" : basis.HasNoiseInF ? "noise in F" : "no noise in F"),
        .. forecast.OptionNames.Zip(forecast.Options, (name, targets) => $"option {name}: {Describe(targets, basis.Years)}"),
    ];

    public static string Describe(Target[] targets, Interval years) =>
        string.Join(", ", targets.Zip(years.Values(), (target, year) => $"{target.Kind.Key()} {target.Value} in {year}"));
}
