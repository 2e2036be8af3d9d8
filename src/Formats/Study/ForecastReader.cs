using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[forecast]</c>.</summary>
internal static class ForecastReader
{
    private const int UsualYearsAhead = 3, UsualAverageYears = 5, UsualRecruitmentYears = 10;

    public static ForecastSettings? Read(TomlValue settings, Scenario scenario)
    {
        if (settings.IfEnabled(ForecastKeys.Section) is not { } section) return null;
        if (scenario.Model is not SamSettings { FCorrelation: not FCorrelation.Separable })
        {
            throw section.Error(
                "the ICES forecast carries on the SAM's random walk in F, which a VPA, a report and separable F do not have.",
                "Set forecast = false, and use a [projection].");
        }

        Stock stock = scenario.Stock;
        int first = section[ForecastKeys.BaseYear]?.YearIn(stock.Years with { First = stock.Years.Last - 1 }) ?? stock.Years.Last;
        var possible = new Interval(
            first,
            section[ForecastKeys.LastYear]?.YearIn(new(first, first + Limits.ForecastYears - 1)) ?? first + Limits.ForecastYears - 1);
        KeyValuePair<string, TomlValue>[] options = section.Section("option").Entries(Limits.Policies, "options");
        Dictionary<int, Target>[] targets = [.. options.Select(option => TargetsOf(option.Value, possible, stock))];
        Interval years = section[ForecastKeys.LastYear] is not null ? possible
            : possible with
            {
                Last = Math.Min(possible.Last, targets.SelectMany(own => own.Keys).Max(year => (int?)year + 1) ?? first + UsualYearsAhead),
            };
        TomlValue? selectivity = section.IfEnabled(ForecastKeys.SelectivityYears);
        if (selectivity is not null && (stock.FleetCount > 1 || section[ForecastKeys.NoiseInF] is { Flag: true }))
        {
            throw selectivity.Error(
                $"{selectivity.Key} sets the pattern of one fleet's F, without noise.",
                "Remove it, or the other fleets and forecast.f_noise.");
        }

        var basis = new ForecastBasis(
            years,
            section.CountOf(ForecastKeys.Replicates),
            Within(section[ForecastKeys.AverageYears]) ?? Last(UsualAverageYears),
            Within(section[ForecastKeys.RecruitmentYears]) ?? Last(UsualRecruitmentYears),
            Within(selectivity),
            HasNoiseInF: selectivity is null && section.FlagOf(ForecastKeys.NoiseInF));
        return new ForecastSettings(
            basis,
            [.. targets.DefaultIfEmpty([])
                .Select(own => years.Values().Select(year => own.GetValueOrDefault(year, Target.StatusQuo)).ToArray())],
            options is [] ? ["status-quo"] : [.. options.Select(option => option.Key)]);

        Interval? Within(TomlValue? range) => AdviceReader.YearsIn(range, stock.Years, "the model's years");

        Interval Last(int count) => stock.Years with { First = Math.Max(stock.Years.First, stock.Years.Last - count + 1) };
    }

    private static Dictionary<int, Target> TargetsOf(TomlValue option, Interval years, Stock stock)
    {
        return option.Table.ToDictionary(
            entry => YearOf(entry.Key, entry.Value), entry => Read(entry.Value, YearOf(entry.Key, entry.Value)));

        int YearOf(string name, TomlValue at) => years.Values().Any(year => $"{year}" == name)
            ? int.Parse(name, provider: null)
            : throw at.Error($"\"{Words.Shorten(name)}\" is not one of the forecast's years, {years}.", "Name each target by its year.");

        Target Read(TomlValue keys, int year)
        {
            if (Enum.GetValues<TargetKind>().Where(kind => keys[kind.Key()] is not null).ToArray() is not [var kind])
            {
                throw keys.Error(
                    $"{keys.Key} must have exactly one target.",
                    "Write it as { catch = 45000 } or { mean_f = 0.3 }. Tables merge, so a scenario sets an inherited option to false, "
                        + "and names a new one.");
            }

            TomlValue value = keys[kind.Key()]!;
            return kind == TargetKind.Landings && !stock.HasLandings
                ? throw value.Error("a target for the landings needs the landed share.", "Give data.landed_share, or lf.dat.")
                : kind == TargetKind.NextSsb && (year == years.First || stock.SpawnsLate)
                ? throw value.Error(
                    $"{value.Key} is defined only after the base year, and for a stock that spawns as the year begins.",
                    "Give a catch or an F for that year.")
                : new Target(kind, value.NumberFor(ForecastKeys.Targets[(int)kind]));
        }
    }
}
