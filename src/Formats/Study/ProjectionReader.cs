using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[projection]</c>.</summary>
internal sealed class ProjectionReader(
    TomlValue section, Scenario scenario, AdviceSettings advice, InputFiles files, ByAgeReader? readByAge)
{
    private const int DefaultYears = 10, FewestEnvironmentYears = 5;

    private readonly Stock stock = scenario.Stock;
    private readonly AmountReader amounts = new(advice, (scenario.Model as SynthesisSettings)?.Run);
    private readonly SynthesisSettings? imported = scenario.Model as SynthesisSettings;

    public AdviceSettings Read()
    {
        // The numbers of every model year stand as estimated, so a policy cannot act before the last of them.
        int first = stock.LastCatchYear + 1, earliest = Math.Max(first, stock.Years.Last);
        int last = section[ProjectionKeys.LastYear]?.YearIn(new(earliest, first + Limits.ProjectedYears - 1))
            ?? earliest + Math.Min(imported?.Run.Forecast.Years.Length ?? DefaultYears, Limits.ProjectedYears) - 1;
        var governed = new Interval(section[ProjectionKeys.FirstPolicyYear]?.YearIn(new(earliest, last)) ?? earliest, last);
        int replicates = section.CountOf(ProjectionKeys.Replicates);
        KeyValuePair<string, TomlValue>[] policies = section.Section("policy").Entries(
            Math.Min(Limits.Policies, Limits.PolicyYears / (last - first + 1)), "policies over these years");
        var reader = new PolicyReader(governed, first + imported?.Run.Forecast.Years.Length - 1, amounts, FleetShare);
        OrderedDictionary<string, Amount> levels =
            new() { [Amount.LatestSsb] = new(1, Amount.LatestSsb), [Amount.SsbMsy] = new(1, Amount.SsbMsy) };
        foreach ((string name, TomlValue level) in section.Section("level").Entries(Limits.Levels - levels.Count, "levels"))
        {
            if (!levels.TryAdd(name, amounts.Ssb(level)))
            {
                throw level.Error($"{name} is always a level, with its own meaning.", "Choose another name.");
            }
        }

        var settings = new ProjectionSettings(
            governed.First,
            last,
            replicates,
            Future(last, replicates),
            policies.Length > 0 ? [.. policies.Select(policy => reader.Read(policy.Value))] : [Policy.ConstantF(governed.First, 1)],
            policies.Length > 0 ? [.. policies.Select(policy => policy.Key)] : ["current-f"],
            [.. levels.Values],
            [.. levels.Keys],
            section.IfEnabled(ProjectionKeys.LargestCatch) is { } largest ? LimitOf(largest, governed) : null)
        {
            ShareTables = policies.Where(policy => policy.Value[PolicyKeys.CatchShare] is { IsText: true })
                .ToDictionary(policy => policy.Key, policy => policy.Value[PolicyKeys.CatchShare]!.Text),
        };
        return advice with { Reference = advice.Reference with { SprTargets = [.. amounts.SprTargets] }, Projection = settings };
    }

    private RiskLimit LimitOf(TomlValue table, Interval governed)
    {
        if (governed.Count < 2)
        {
            throw table.Error("a catch changes SSB only in the years after it is taken, and there is none.", "Raise projection.last_year.");
        }

        return new RiskLimit(
            table[ProjectionKeys.RiskLevel] is { } level ? amounts.Ssb(level) : new Amount(1, Amount.LatestSsb),
            table.Required(ProjectionKeys.Risk, "0.1").NumberFor(ProjectionKeys.Risk),
            AdviceReader.YearsIn(
                table[ProjectionKeys.RiskYears], governed with { First = governed.First + 1 }, "the years whose SSB the catch can change")
                ?? governed with { First = governed.Last });
    }

    private double[] FleetShare(TomlValue given)
    {
        if (readByAge is null) throw given.Error($"{given.Key} does not apply to a Stock Synthesis report.", "Remove it.");
        Interval years = stock.Columns(advice.Reference.Current.FYears);
        double[] shares = given.IsText
            ? readByAge(given, CellRule.CatchShare, (_, year) => years.Contains(year)).MeanOver(years)
            : [.. (given.IsList ? given.List : Enumerable.Repeat(given, stock.Ages.Count))
                .Select(
                    share => CellRule.CatchShare.Allows(share.Number)
                        ? share.Number
                        : throw share.MustBe(CellRule.CatchShare.Range, CellRule.CatchShare.Cure))];
        return shares.Length == stock.Ages.Count && shares.Max() > 0 ? shares : throw given.Error(
            $"{given.Key} must give a share for each of ages {stock.Ages}, and not all 0.", "Give one number, a list by age, or a table's "
                + "path.");
    }

    private FutureSettings Future(int lastYear, int replicates)
    {
        TomlValue recruitment = section.Section("recruitment");
        bool resampled = recruitment.WordOf(RecruitmentKeys.Error) == "resampled";
        if ((resampled ? recruitment[RecruitmentKeys.Sd] : recruitment[RecruitmentKeys.Years]) is { } stray)
        {
            throw stray.Error(
                $"{stray.Key} has no effect on {(resampled ? "resampled" : "lognormal")} errors.",
                $"Remove it, or change {recruitment.Key}.error.");
        }

        if (resampled && imported is not null)
        {
            recruitment.Required(RecruitmentKeys.Years, "\"1990-2015\", the years in which deviations were estimated");
        }

        if (imported is null && section.IfEnabled(ProjectionKeys.BootstrapReports) is { } reports)
        {
            throw reports.Error($"{reports.Key} needs a Stock Synthesis report to go with it.", "Set data.stock_synthesis, or remove it.");
        }

        BiologyRule rule = section[ProjectionKeys.Biology]?.Choice<BiologyRule>() ?? BiologyRule.Mean;
        Interval? biologyYears = AdviceReader.PastYears(section[ProjectionKeys.BiologyYears], stock)
            ?? (rule == BiologyRule.DensityDependent ? stock.Years with { Last = stock.LastCatchYear } : null);
        if (rule == BiologyRule.DensityDependent && biologyYears?.Count < DensityDependence.FewestYears)
        {
            throw (section[ProjectionKeys.BiologyYears] ?? section).Error(
                $"a regression on abundance needs {DensityDependence.FewestYears} years.", "Widen projection.biology_years.");
        }

        return new FutureSettings
        {
            Start = StartOf(section[ProjectionKeys.StartingStates], replicates),
            Biology = rule,
            BiologyYears = biologyYears,
            SurvivalError = section.FlagOf(ProjectionKeys.SurvivalError),
            MeanCorrected = recruitment[RecruitmentKeys.MeanCorrected]?.Flag ?? imported is not null,
            RecruitmentSd = recruitment.NumberOf(RecruitmentKeys.Sd),
            Autocorrelation = recruitment.NumberOf(RecruitmentKeys.Autocorrelation),
            ResampledYears = resampled
                ? AdviceReader.RecruitYears(recruitment[RecruitmentKeys.Years], stock) ?? RecruitmentHistory.YearsOf(stock)
                : null,
            Environment =
                recruitment.IfEnabled(RecruitmentKeys.Environment) is { } environment ? EnvironmentOf(environment, lastYear) : null,
        };
    }

    private ProjectionStart StartOf(TomlValue? value, int replicates)
    {
        ProjectionStart usual = imported?.Bootstrap.Length > 0
            ? ProjectionStart.Bootstrap
            : ProjectionStart.Estimates, states = value?.Choice<ProjectionStart>() ?? usual;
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

        return states == ProjectionStart.Estimates ? states
            : replicates == 0
                ? throw value!.Error(
                    "one path without random error cannot start from draws.", "Ask for some replicates, or start from the estimates.")
            : states == ProjectionStart.Bootstrap && scenario.Diagnostics.Bootstrap == 0
                ? throw value!.Error("there is no bootstrap to start from.", "Set diagnostics.bootstrap to a number of refits.")
            : advice.Reference.BiasCorrected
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
