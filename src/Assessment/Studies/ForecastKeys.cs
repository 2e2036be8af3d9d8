using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[forecast]</c>.</summary>
internal static class ForecastKeys
{
    public static readonly StudyKey Section = new("forecast", Form.Off, "The ICES short-term forecast.") { Models = Models.Sam };

    public static readonly StudyKey BaseYear =
        new("forecast.base_year", Form.Whole(0, 9999), "The model year whose states it starts from.", s => s.Forecast?.Basis.Years.First);

    public static readonly StudyKey LastYear =
        new("forecast.last_year", Form.Whole(0, 9999 + Limits.ForecastYears), "Its last year.", s => s.Forecast?.Basis.Years.Last);

    public static readonly StudyKey Replicates = new(
        "forecast.replicates",
        Form.Count(Limits.ForecastReplicates),
        "The number of replicates. Write 0 for one path without random error.",
        s => s.Forecast?.Basis.Replicates)
    { Default = 1000 };

    public static readonly StudyKey AverageYears = new(
        "forecast.average_years", Form.Range, "The years whose mean biology follows the data's.", s => s.Forecast?.Basis.AverageYears);

    public static readonly StudyKey RecruitmentYears = new(
        "forecast.recruitment_years", Form.Range, "The years whose recruits are drawn from.", s => s.Forecast?.Basis.RecruitmentYears);

    public static readonly StudyKey SelectivityYears = new(
        "forecast.selectivity_years", Form.Range | Form.Off, "The years whose mean pattern F takes.", s =>
            s.Forecast?.Basis.SelectivityYears);

    public static readonly StudyKey NoiseInF =
        new(
            "forecast.f_noise",
            Form.Flag,
            "Whether F goes on with its random walk.",
            s => s.Forecast?.Basis.HasNoiseInF)
        { Default = true };

    public static readonly StudyKey Option = new("forecast.option.NAME", Form.Off, "A catch option: a target for each of some years.");

    public static readonly StudyKey[] Targets = [.. Enum.GetValues<TargetKind>().Select(TargetOf)];

    private static StudyKey TargetOf(TargetKind kind) => new(
        $"{Option.Path}.NAME.{kind.Key()}",
        Form.Number(0, kind <= TargetKind.MeanF ? 100 : PolicyKeys.OfCatch.Most),
        kind switch
        {
            TargetKind.FMultiplier => "That year's F as a multiple of the year before's.",
            TargetKind.MeanF => "That year's median mean F.",
            TargetKind.Catch => "That year's median catch in weight.",
            TargetKind.Landings => "That year's median landings in weight.",
            TargetKind.ExactCatch => "That year's catch in weight in every replicate.",
            _ => "The median SSB of the year after.",
        },
        s => from option in s.Forecast?.OptionNames.Zip(s.Forecast.Options) ?? []
             from year in s.Forecast!.Basis.Years.Values().Zip(option.Second)
             where year.Second.Kind == kind
             select new NamedValue($"{option.First}.{year.First}", year.Second.Value));
}
