using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Tests.Studies;

/// <summary>What must hold of any study, tried on studies in which every two options meet.</summary>
public sealed class WholeStudyTests
{
    private const int QuickStudies = 3, MostKeys = 5;

    private static readonly int[] Quick =
        [.. Enumerable.Range(0, StudyGenerator.Routine).Where(number => !IsLong(StudyGenerator.Studies[number])).Take(QuickStudies)];

    public static TheoryData<int> FirstStudies => [.. Quick];

    public static TheoryData<int> OtherStudies => [.. Enumerable.Range(0, StudyGenerator.Routine).Except(Quick)];

    public static TheoryData<int> CostlyStudies => [.. Enumerable.Range(0, StudyGenerator.Studies.Count).Skip(StudyGenerator.Routine)];

    [Fact]
    public void Every_key_of_the_study_file_is_in_an_option()
    {
        string[] lines = [.. StudyOptions.All.SelectMany(option => option.Settings).Select(setting => $"{setting.Key} = {setting.Value}")];

        // An estimator only gives M at age, and a table such as [projection] is there wherever one of its keys is.
        string[] keys =
        [
            .. StudyKeys.All.Where(key => !key.Path.StartsWith($"{DataKeys.NaturalMortality.Path}.", StringComparison.Ordinal))
                .Select(key => key.Path.Replace(".[]", "[]")),
        ];

        Assert.Contains("projection.policy.NAME.schedule.NAME.catch", keys);
        Assert.Contains("model.catch_scale[].ages", keys);
        Assert.Equal([], keys.Where(key => !lines.Any(line => Regex.IsMatch(line, PatternOf(key)))));

        static string PatternOf(string key) =>
            @"^(scenario\.\w+\.)?" + Regex.Escape(key).Replace("NAME", "[^.]+").Replace(@"\[]\.", " = .*") + "[ .]";
    }

    [Fact]
    public void Each_option_comes_with_and_without_every_other_wherever_it_can()
    {
        HashSet<string>[] studies = [.. StudyGenerator.Studies.Select(study => study.ToHashSet())];
        var other = new StudyGenerator(seed: 99);

        var unmet =
            StudyGenerator.AllPairs.Where(pair => !studies.Any(s => s.Contains(pair.Option) && StudyGenerator.Holds(s, pair.Choice)));

        Assert.Equal([], unmet.Where(pair => other.With(pair.Option, pair.Choice) is not null));
        Assert.Equal([], StudyOptions.All.Select(option => option.Name)
            .Except(StudyGenerator.Studies.Take(StudyGenerator.Routine).SelectMany(study => study)));
    }

    [Theory, MemberData(nameof(FirstStudies))]
    public void The_first_studies_keep_every_rule(int number) => Check(number, everyNthKey: 16);

    [Theory, MemberData(nameof(OtherStudies)), Trait(Speed.Name, Speed.Slow)]
    public void The_other_studies_keep_every_rule(int number) => Check(number, everyNthKey: 8);

    [Theory, MemberData(nameof(CostlyStudies)), Trait(Speed.Name, Speed.Soak)]
    public void The_studies_in_which_costly_options_meet_keep_every_rule(int number) => Check(number, everyNthKey: 32);

    /// <summary>Whether its fits are slow, or it refits in a closed loop.</summary>
    private static bool IsLong(string[] options) =>
        StudyGenerator.SlowingOf(options) > 4 || options.Any(option => option is "assessed" or "failing" or "short-cut");

    private static void Check(int number, int everyNthKey)
    {
        TestContext.Current.TestOutputHelper.WriteLine(string.Join(' ', StudyGenerator.Studies[number]));
        using var study = GeneratedStudy.Converging(StudyGenerator.Studies[number]);
        StudyRun run = study.Run();

        Assert.True(run.Result.Converged, run.Json["warnings"].ToJsonString());
        ResultChecks.AreWhole(run.Text);
        Assert.Equal(study.Has("projection"), run.Json["projection"] is not null);
        if (run.Result.Advice is not null && !study.Has("synthesis"))
        {
            var plain = new PlainChecks(study, run);
            plain.OfReferencePoints();
            if (study.Has("projection")) plain.OfProjection();
            if (study.Has("loop")) plain.OfClosedLoop();
        }

        if (study.Has("abc")) new PlainAbc(study, run).Check();
        if (study.Has("forecast")) ForecastsMeetTheirTargets(study, run.Json["forecast"]["options"]);
        if (study.Has("steady")) RulesFollowTheReportedSsbAndKeepTheirCaps(study, run.Json["projection"]);
        if (study.Has("loop")) FmsyIsTheEdgeOfOverfishingAndCapsBind(study, run);
        if (study.Has("retrospective")) PeelsOweNothingToLaterData(study, run);

        // Each study tries some of its keys, and CHUB_EVERY_KEY makes it try all.
        var effects = new KeyEffects(study, run);
        everyNthKey = Math.Max(everyNthKey, study.Settings.Count / (IsLong(study.Options) ? 1 : MostKeys));
        bool triesAll = Environment.GetEnvironmentVariable("CHUB_EVERY_KEY") is not null;
        if (triesAll || number % everyNthKey == 0) BothFormsOfTheReportAreWhole(run);
        string[] idle = [.. study.Settings.Keys.Where((_, i) => triesAll || (i + number) % everyNthKey == 0).Where(effects.IsIdle)];
        Assert.True(idle.Length == 0, $"These keys do nothing, and no notice says so: {string.Join(", ", idle)}");
    }

    private static void BothFormsOfTheReportAreWhole(StudyRun run)
    {
        var results = RecordReader.Read<Results.StudyResults>(System.Text.Json.JsonElement.Parse(run.Text));
        var selection = new Selection();
        foreach (string name in results.Scenarios.Keys) selection.Add(name, converged: true, rank: null, place: 0);
        StudyView view = selection.View(results, (name, _) => results.Scenarios[name]);

        Assert.Empty(Outline.Of(view).Faults.Concat(Outline.ShortOf(view).Faults));
    }

    /// <summary>This reads the results alone, and so serves a Stock Synthesis report too.</summary>
    private static void RulesFollowTheReportedSsbAndKeepTheirCaps(GeneratedStudy study, JsonNode projection)
    {
        JsonNode policies = projection["policies"];
        double[] past = [.. projection.Parent["status"]["ssb"]["historical"].AsObject().Select(q => q.Value.Number())];
        (double limit, double target) = (0.5 * past[0], 1.6 * past[2]);
        double[] ssb = Series("rule", "ssb"), f = Series("rule", "mean_f");
        double[] full = Series("full", "mean_f"), capped = Series("capped", "catch");
        for (int y = PlainPolicy.FirstYear(study) - study.LastCatchYear - 1; y < ssb.Length; y++)
        {
            Expect.Close(full[y] * Math.Clamp((ssb[y] - limit) / (target - limit), 0, 1), f[y], 1e-9, what: "the rule's F");
            if (y == 0 || !(capped[y] * capped[y - 1] > 0)) continue;

            // A stock that cannot give the catch which the cap asks for gives less, and the results say so.
            double least = policies["capped"]["catch_not_taken"][y].Number() > 0 ? 0 : 0.98 - 1e-9;
            Assert.InRange(capped[y] / capped[y - 1], least, 1.02 + 1e-9);
        }

        double[] Series(string policy, string quantity) => policies[policy][quantity]["mean"].Numbers();
    }

    private static void ForecastsMeetTheirTargets(GeneratedStudy study, JsonNode options)
    {
        Expect.Close(
            [0.2, 150, 100, 100],
            [At("low", "mean_f", 2), At("quota", "catch", 1), At("quota", "catch", 2, "low"), At("quota", "catch", 2, "high")],
            1e-8);
        if (study.Has("forecast-landings")) Expect.Close(100, At("landed", "landings", 1), 1e-8);
        if (study.Has("forecast-quiet")) Expect.Close(0.5 * At("low", "mean_f", 0), At("low", "mean_f", 1), 1e-9);
        if (study.Has("fleets")) Assert.InRange(options["quota"]["catch_by_fleet"]["north"]["median"][2].Number(), 1, 99);

        double At(string option, string quantity, int year, string summary = "median") =>
            options[option]["bands"][quantity][summary][year].Number();
    }

    private static void FmsyIsTheEdgeOfOverfishingAndCapsBind(GeneratedStudy study, StudyRun run)
    {
        JsonNode procedures = run.Json["closed_loop"]["procedures"];
        bool isExact = (!study.Has("implementation") || study.Has("steady-loop")) && !study.Has("bias");
        if (isExact && procedures["msy"]["failure"] is null)
        {
            Assert.Equal(0, Overfishing("msy"));
            if (procedures["over"]["measures"]["catch_not_taken"]["mean"].Number() == 0) Expect.Close(1, Overfishing("over"), 1e-9);
        }

        int first = PlainPolicy.FirstYear(study) - study.LastCatchYear - 1;
        foreach (string name in study.NamesIn("closed_loop.procedure"))
        {
            double change = study.Number($"closed_loop.procedure.{name}.max_change") ?? double.PositiveInfinity;
            foreach (LoopPath path in run.PathsOf(name))
            {
                Assert.True(path.MeanF.Max() <= (study.Number("closed_loop.max_f") ?? 5) * (name == "split" ? 2 : 1));
                for (int y = first + 1; y < path.Advice.Length; y++)
                {
                    // A stock that cannot give the smallest catch that the cap allows gives less, and that year must be marked.
                    double ratio = path.Advice[y] / path.Advice[y - 1], least = path.NotTaken[y] ? 0 : 1 - change - 1e-9;
                    if (ratio is > 0 and < 1e300) Assert.InRange(ratio, least, 1 + change + 1e-9);
                }
            }
        }

        double Overfishing(string name) =>
            procedures[name]["measures"]["kobe_orange"]["mean"].Number() + procedures[name]["measures"]["kobe_red"]["mean"].Number();
    }

    /// <summary>
    /// A peel for Mohn's rho keeps the full fit's λ, and its powers unless told otherwise. A peel of the advice keeps nothing.
    /// </summary>
    private static void PeelsOweNothingToLaterData(GeneratedStudy study, StudyRun run)
    {
        Scenario scenario = run.Result.Scenario;
        Stock stock = scenario.Stock;
        int lastYear = stock.Years.Count - 1, lastCatch = study.LastCatchYear - stock.Years.First;
        Stock revised = stock with
        {
            Fleets = [.. stock.Fleets.Select(fleet => fleet with { Reported = Scaled(fleet.Reported, 1.15, lastCatch) })],
            Weight = Scaled(stock.Weight, 0.9, study.Has("index-only-year") ? lastCatch : lastYear),
            Indices = [.. stock.Indices.Select(index => index with { Values = [.. index.Values[..^1], 0.8 * index.Values[^1]] })],
        };
        Scenario peeled = scenario with
        {
            Stock = revised,
            Diagnostics = scenario.Diagnostics with { LeaveOneOut = false, OneStepAhead = false, Profiles = [], Stepwise = null },
            Simulation = GeneratedStudy.RefitsAlone(scenario.Simulation),
            ClosedLoop = null,
            ReferenceSet = [],
        };

        StudyRun refitted = study.Run(peeled);

        // A costly model can fail on the revised data, and then has no peels to compare.
        if (!refitted.Result.Converged && StudyGenerator.SlowingOf(study.Options) > 4) return;
        JsonNode later = refitted.Json;
        Assert.NotEqual(run.Json["series"]["ssb"]["estimate"].Numbers(), later["series"]["ssb"]["estimate"].Numbers());
        Assert.Equal(run.Json["advice_retrospective"]?.ToJsonString(), later["advice_retrospective"]?.ToJsonString());
        if (study.Has("auto-lambda") || (study.Has("power") && !scenario.Diagnostics.RefitPowers)) return;
        Expect.Close(LastPeel(run.Json), LastPeel(later), 1e-3, what: "a peel's SSB");

        static double[] LastPeel(JsonNode results) => results["retrospective"]["peels"][1]["series"]?["ssb"]["estimate"].Numbers() ?? [];

        static AgeYearTable Scaled(AgeYearTable table, double factor, int from) =>
            AgeYearTable.From(table.Ages, table.Years, (age, year) => table[age, year] * (year >= from ? factor : 1));
    }
}
