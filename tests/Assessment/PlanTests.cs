using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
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

        Assert.Throws<InvalidDataException>(() => Codec.Decode<Outcome>([2, .. whole[1..]]));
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
