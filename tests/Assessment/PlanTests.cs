using System.Reflection;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Tests.Reporting;
using CsCheck;

namespace ChubMackerel.Tests.Assessment;

public class PlanTests
{
    [Fact]
    public void Equal_fits_run_once_whatever_their_names_and_outcomes_may_come_in_any_order_and_twice()
    {
        Scenario a = RandomStocks.Make(1).AsScenario("a"), b = RandomStocks.Make(2).AsScenario("b");
        var plan = new Plan([a, b, a with { Name = "c", Title = "other", IndexNames = [.. a.IndexNames.Select(name => name + "!")] }]);
        PlannedUnit[] ready = plan.TakeReady();
        Outcome[] outcomes = [.. ready.Select(planned => planned.Unit.Run(CancellationToken.None))];

        Assert.Equal(2, ready.Length);
        plan.Complete(ready[1].Key, outcomes[1]);
        plan.Complete(ready[1].Key, new GaveUp("late"));
        Assert.False(plan.IsFinished);
        plan.Complete(ready[0].Key, outcomes[0]);

        Assert.True(plan.IsFinished);
        Assert.Empty(plan.TakeReady());
        Assert.Equal(
            [((FitOutcome)outcomes[0]).Fit, ((FitOutcome)outcomes[1]).Fit, ((FitOutcome)outcomes[0]).Fit],
            plan.Results.Select(result => result.Fit));
    }

    [Fact]
    public void Work_that_is_settled_is_not_asked_for_again_while_a_search_goes_on()
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox
            .Small("[scenario.a]\ndiagnostics.jitter = 4\nprojection = { replicates = 8, largest_catch = { risk = 0.4, level = 1 } }").Read()[0];
        var outcomes = new Dictionary<string, Outcome>();
        var asked = new List<WorkUnit>();
        var planner = new Planner(scenario, unit =>
        {
            asked.Add(unit);
            return outcomes.GetValueOrDefault(Codec.KeyOf(Codec.Encode(unit)));
        });

        int passes = 1;
        for (; planner.Advance() is null; passes++)
        {
            foreach (WorkUnit unit in asked.Where(unit => !outcomes.ContainsKey(Codec.KeyOf(Codec.Encode(unit)))))
            {
                outcomes[Codec.KeyOf(Codec.Encode(unit))] = unit.Run(CancellationToken.None);
            }
        }

        // Once to be run, and once for its outcome.
        Assert.True(passes > 5);
        Assert.Equal((2, 2 * 2), (asked.Count(unit => unit.Kind == WorkKind.Fit), asked.Count(unit => unit.Kind == WorkKind.Jitter)));
    }

    [Fact]
    public void The_engines_version_rests_on_the_version_of_every_package_that_it_loads()
    {
        Assembly engine = typeof(Codec).Assembly;
        string hashed = engine.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "EnginePackages").Value;

        AssemblyName[] packages =
        [
            .. new[] { engine, typeof(RandomStream).Assembly }.SelectMany(ours => ours.GetReferencedAssemblies())
                .Where(name => name.Name.Split('.')[0] is not ("System" or "Microsoft" or "ChubMackerel")),
        ];

        Assert.NotEmpty(packages);
        Assert.All(packages, package => Assert.Contains($"{package.Name} {package.Version.ToString(3)}", hashed));
    }

    [Fact]
    public void A_units_key_ignores_names_comments_and_order_but_sees_the_last_bit_of_the_data()
    {
        using var plain = new Sandbox();
        using var renamed = new Sandbox().Replace("[index.egg]", "\n# moved\n[index.eggs]\nrow = \"egg\"")
            .Replace("[\"0-1\", \"2-6\"]", "[\"2+\", \"0-1\"]").Replace("S28", "base");
        using var nudged = new Sandbox().Replace("0.80,", "0.8000000000000002,");

        Assert.Equal(Keys(plain), Keys(renamed));
        Assert.Empty(Keys(plain).Intersect(Keys(nudged)));

        static string[] Keys(Sandbox sandbox) => [.. new Plan(sandbox.Read()).TakeReady().Select(planned => planned.Key)];
    }

    [Fact]
    public void The_codec_keeps_every_bit() => Expect.ForAll(Gen.Long.Select(BitConverter.Int64BitsToDouble).Array[0, 20], 200, values =>
    {
        double[] all = [.. values, double.NaN, -0.0, double.NegativeInfinity, double.Epsilon];

        Assert.Equal(
            all.Select(BitConverter.DoubleToInt64Bits), Codec.Decode<double[]>(Codec.Encode(all)).Select(BitConverter.DoubleToInt64Bits));
        Assert.All(all, value => Assert.Equal(value, Codec.Decode<double>(Codec.Encode(value))));
    });

    [Fact]
    public void A_unit_gives_the_same_outcome_after_a_trip_through_the_codec() => Expect.ForAll(Gen.Int, 10, seed =>
    {
        RandomStock model = RandomStocks.Make(seed, years: 15, mostAges: 4);
        byte[] unit = Codec.Encode<WorkUnit>(new FitUnit(WorkKind.Fit, model.Stock, model.Settings, FitStart.Default)),
        outcome = Codec.Encode<Outcome>(new FitOutcome(model.Fit()));

        Assert.Equal(outcome, Codec.Encode(Codec.Decode<WorkUnit>(unit).Run(CancellationToken.None)));
        Assert.Equal(outcome, Codec.Encode(Codec.Decode<Outcome>(outcome)));
        Assert.Null(ScenarioCheck.Problem(model.AsScenario()));
    });

    [Fact]
    public void Cut_bytes_and_newer_formats_are_refused_and_other_damage_never_crashes()
    {
        byte[] whole = Codec.Encode<Outcome>(new SummaryOutcome([new FitSummary(1, 2, 3, new(4, [5, 6], 7, 8))]));

        Assert.Throws<InvalidDataException>(() => Codec.Decode<Outcome>([BinaryJson.Format + 1, .. whole[1..]]));
        Assert.All(
            Enumerable.Range(0, whole.Length), n => Assert.Throws<InvalidDataException>(() => Codec.Decode<Outcome>(whole.AsSpan(0, n))));
        Expect.ForAll(Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte), 5000, damage =>
        {
            byte[] bytes = [.. whole];
            bytes[damage.Item1] = damage.Item2;
            Assert.True(Record.Exception(() => Codec.Decode<Outcome>(bytes)) is null or InvalidDataException);
        });
    }

    [Fact]
    public void A_unit_that_was_given_up_on_cannot_be_stored_as_an_outcome() =>
        Assert.Throws<NotSupportedException>(() => Codec.Encode<Outcome>(new GaveUp("hung")));
}
