using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads what a scenario's <c>[projection]</c> assumes of nature.</summary>
internal sealed class FutureReader(TomlValue section, Scenario scenario, AdviceSettings advice, InputFiles files)
{
    private const int FewestEnvironmentYears = 5;

    private readonly Stock stock = scenario.Stock;
    private readonly SynthesisSettings? imported = scenario.Model as SynthesisSettings;
    private readonly bool isFull = section.WordOf(ProjectionKeys.Uncertainty) == "full";

    /// <summary>The entries of a table by year that are not false, in the order of their years.</summary>
    public static (int Year, TomlValue Value)[] ByYear(
        TomlValue? table, Interval years, string what, string bounds = "projection.first_policy_year or last_year") =>
    [
        .. from entry in table?.Table.Where(entry => entry.Value.Content is not false) ?? []
           let year = years.Values().Where(year => $"{year}" == entry.Key).DefaultIfEmpty(-1).First()
           orderby year
           select year >= 0 ? (year, entry.Value) : throw entry.Value.Error(
               $"\"{Words.Shorten(entry.Key)}\" is not one of {what}{(years.Count > 0 ? $", {years}" : ", and there are none")}.",
               $"Name each entry of {table!.Key} by such a year, or change {bounds}."),
    ];

    public FutureSettings Read(int lastYear, int replicates)
    {
        if (isFull) CheckIsFull(replicates);
        TomlValue recruitment = section.Section("recruitment");
        string error = recruitment.WordOf(RecruitmentKeys.Error)!;
        bool resampled = error != "lognormal", isBackward = error == "backward";
        if ((recruitment[resampled ? RecruitmentKeys.Sd : RecruitmentKeys.Years]
            ?? recruitment[isBackward ? RecruitmentKeys.Autocorrelation : RecruitmentKeys.BlockYears]) is { } stray)
        {
            throw stray.Error($"{stray.Key} has no effect on {error} errors.", $"Remove it, or change {recruitment.Key}.error.");
        }

        if (resampled && imported is not null)
        {
            recruitment.Required(RecruitmentKeys.Years, "\"1990-2015\", the years in which deviations were estimated");
        }

        if (imported is null && section.IfEnabled(ProjectionKeys.BootstrapReports) is { } reports)
        {
            throw reports.Error($"{reports.Key} needs a Stock Synthesis report to go with it.", "Set data.stock_synthesis, or remove it.");
        }

        bool isModelled = scenario.Model is SamSettings { Biology: not [] };
        BiologyRule rule =
            section[ProjectionKeys.Biology]?.Choice<BiologyRule>()
                ?? (isFull ? BiologyRule.DensityProcess : isModelled ? BiologyRule.Model : BiologyRule.Mean);
        if (rule == BiologyRule.Model && !isModelled)
        {
            throw section[ProjectionKeys.Biology]!.Error(
                "the model has no process of biology to go on with.", "Set model.biology, or choose another rule.");
        }

        bool isRegressed = !new FutureSettings { Biology = rule }.IsOfPeriod;
        Interval? biologyYears = AdviceReader.PastYears(section[ProjectionKeys.BiologyYears], stock)
            ?? (isRegressed ? stock.Years with { Last = stock.LastCatchYear } : null);
        if (isRegressed && biologyYears?.Count < DensityDependence.FewestYears)
        {
            throw (section[ProjectionKeys.BiologyYears] ?? section).Error(
                $"{rule.Word()} biology is fitted to the past, and needs {DensityDependence.FewestYears} years.", "Widen "
                    + "projection.biology_years.");
        }

        Interval? drawnFrom =
            resampled ? AdviceReader.RecruitYears(recruitment[RecruitmentKeys.Years], stock) ?? RecruitmentHistory.YearsOf(stock) : null;
        return new FutureSettings
        {
            IsFull = isFull,
            VariesSelectivity = !isFull && imported is null && section.FlagOf(ProjectionKeys.SelectivityDrift),
            Shifts = Shifts(lastYear),
            Start = StartOf(section[ProjectionKeys.StartingStates], replicates),
            Biology = rule,
            BiologyYears = biologyYears,
            SurvivalError = section.FlagOf(ProjectionKeys.SurvivalError),
            MeanCorrected = recruitment[RecruitmentKeys.MeanCorrected]?.Flag ?? imported is not null,
            RecruitmentSd = recruitment.NumberOf(RecruitmentKeys.Sd),
            Autocorrelation = recruitment.NumberOf(RecruitmentKeys.Autocorrelation),
            ResampledYears = drawnFrom,
            BlockYears = isBackward ? recruitment.CountOf(RecruitmentKeys.BlockYears, most: drawnFrom!.Value.Count) : 0,
            Environment =
                recruitment.IfEnabled(RecruitmentKeys.Environment) is { } environment ? EnvironmentOf(environment, lastYear) : null,
        };
    }

    /// <summary>"full" must mean full, so no other key may take an error away.</summary>
    private void CheckIsFull(int replicates)
    {
        TomlValue? narrower = replicates == 0 ? section[ProjectionKeys.Replicates]
            : section[ProjectionKeys.StartingStates] is { Content: "estimates" } states ? states
            : section[ProjectionKeys.SurvivalError] is { Content: false } survival ? survival
            : section[ProjectionKeys.SelectivityDrift] is { Content: false } steady ? steady
            : section[ProjectionKeys.Biology] is { Content: "mean" or "resampled" or "density-dependent" or "model" } biology ? biology
            : null;
        if (narrower is null) return;
        throw narrower.Error(
            $"{narrower.Key} leaves out an error that projection.uncertainty = \"full\" carries.",
            "Remove it, or set projection.uncertainty = \"stated\".");
    }

    /// <summary>A factor holds until a later shift gives another.</summary>
    private Shift[] Shifts(int lastYear)
    {
        var shifts = new List<Shift>();
        var years = new Interval(stock.LastCatchYear + 1, lastYear);
        foreach ((int year, TomlValue factors) in ByYear(section.IfEnabled(ProjectionKeys.Shifts), years, "the projected years"))
        {
            if (factors.Table.Count == 0)
            {
                throw factors.Error($"{factors.Key} shifts nothing.", "Write it as { weight = 0.9, recruitment = 0.5 }.");
            }

            Shift before = shifts.LastOrDefault(new Shift(year, Weight: 1, Maturity: 1, Recruitment: 1));
            shifts.Add(new Shift(
                year,
                factors.NumberOf(ProjectionKeys.WeightShift) ?? before.Weight,
                factors.NumberOf(ProjectionKeys.MaturityShift) ?? before.Maturity,
                factors.NumberOf(ProjectionKeys.RecruitmentShift) ?? before.Recruitment)
            { NaturalMortality = factors.NumberOf(ProjectionKeys.MortalityShift) ?? before.NaturalMortality });
        }

        return [.. shifts];
    }

    private ProjectionStart StartOf(TomlValue? value, int replicates)
    {
        ProjectionStart usual = imported?.Bootstrap.Length > 0 ? ProjectionStart.Bootstrap
            : isFull ? ProjectionStart.JointDraws
            : ProjectionStart.Estimates;
        ProjectionStart states = value?.Choice<ProjectionStart>() ?? usual;
        if (imported is not null)
        {
            return states != usual
                ? throw value!.MustBe(
                    $"\"{usual.Word()}\" here", "A Stock Synthesis projection starts from projection.bootstrap_reports if that is given.")
                : states == ProjectionStart.Bootstrap && replicates < imported.Bootstrap.Length
                    ? throw (section[ProjectionKeys.Replicates] ?? section).Error(
                        $"there are fewer replicates than the {imported.Bootstrap.Length} bootstrap reports.",
                        "Give a multiple of that number.")
                : states;
        }

        if (!VpaCheck.CanStart(states, scenario))
        {
            TomlValue asked = value ?? section[ProjectionKeys.Uncertainty]!;
            throw asked.Error(
                $"{asked.Key} needs the error in the starting numbers, but {((AnnualModel)scenario.Model).WhyNoErrors}.",
                stock.Indices is []
                    ? "Remove it, and read the risks as too low. Or fit a VPA that is tuned to an index."
                    : "Set projection.starting_states = \"bootstrap\", or model.index_term = \"likelihood\".");
        }

        return states == ProjectionStart.Estimates ? states
            : replicates == 0
                ? throw value!.Error(
                    "one path without random error cannot start from draws.", "Ask for some replicates, or start from the estimates.")
            : states == ProjectionStart.Bootstrap && scenario.Diagnostics.Bootstrap == 0
                ? throw value!.Error("there is no bootstrap to start from.", "Set diagnostics.bootstrap to a number of refits.")
            : advice.Reference.BiasCorrected && !isFull
                ? throw value!.Error(
                    "drawn starting states are centred on the estimates, and cannot be bias-corrected too.",
                    "Set current.values = \"estimates\", or start from the estimates.")
            : states;
    }

    private EnvironmentSeries EnvironmentOf(TomlValue settings, int lastYear)
    {
        YearTable table = files.Table(settings.Required(RecruitmentKeys.File, "\"environment.csv\""));
        int row =
            table.Rows.Length == 1 && settings[RecruitmentKeys.Row] is null
                ? 0
                : IndexReader.RowOf(table, settings.Required(RecruitmentKeys.Row, "\"temperature\""));
        double? effect =
            settings[RecruitmentKeys.Effect] is null or { Content: "estimate" } ? null : settings[RecruitmentKeys.Effect]!.Number;
        double[] values = [.. (stock.Years with { Last = lastYear }).Values().Select(year => table.At(row, year))];
        int firstNeeded =
            stock.LastCatchYear + 1 - (section.IfEnabled(ProjectionKeys.LargestCatch) is null ? 0 : scenario.Diagnostics.Retrospective);
        foreach (
            int year in new Interval(firstNeeded, lastYear).Values().Where(year => !(Math.Abs(table.At(row, year) * (effect ?? 0)) <= 20)))
        {
            throw double.IsNaN(table.At(row, year))
                ? new InputException(
                    table.PlaceOf(row, year),
                    $"the environmental series has no value for {year}.",
                    $"Give it one for each of {firstNeeded}-{lastYear}.")
                : new InputException(
                    table.PlaceOf(row, year),
                    $"the effect × the value of {year} is beyond ±20 in log recruits.",
                    "Give the series as anomalies, or let the effect be estimated.");
        }

        IEnumerable<double> past = values.Take(firstNeeded - stock.Years.First).Skip(stock.Ages.First).Where(double.IsFinite);
        return effect is not null || (past.Count() >= FewestEnvironmentYears && past.Distinct().Count() > 1)
            ? new EnvironmentSeries(values, effect)
            : throw settings.Error(
                $"estimating the environment's effect needs {FewestEnvironmentYears} past values that are not all equal.",
                "Add past years to the series, or give its effect.");
    }
}
