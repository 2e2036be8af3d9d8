using System.Text;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Bridging;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Studies;

/// <summary>
/// The steps that chub compare --explain takes between two generated studies, which differ in their data and in many options.
/// </summary>
public sealed class GeneratedBridgeTests
{
    private static readonly string[][] Refitted = [.. StudyGenerator.Studies.Where(options => !options.Contains("synthesis"))];

    public static TheoryData<int> FirstPairs => [.. Enumerable.Range(0, 30)];

    public static TheoryData<int> OtherPairs => [.. Enumerable.Range(0, Refitted.Length - 1).Skip(FirstPairs.Count)];

    [Theory, MemberData(nameof(FirstPairs)), Trait(Speed.Name, Speed.Slow)]
    public void The_first_bridges_end_at_their_two_studies(int number) => Check(number);

    [Theory, MemberData(nameof(OtherPairs)), Trait(Speed.Name, Speed.Soak)]
    public void The_other_bridges_end_at_their_two_studies(int number) => Check(number);

    private static void Check(int number)
    {
        using GeneratedStudy before = new(Refitted[number], seed: 1), after = new(Refitted[number + 1], seed: 2);
        TestContext.Current.TestOutputHelper.WriteLine($"{string.Join(' ', before.Options)}\n{string.Join(' ', after.Options)}");
        InputFiles files = after.Written().Files.Fresh();
        (RunSettings a, RunSettings b) = (Settings(before.Written()), Settings(after.Written()));

        var hybrids = new Hybrids(a, b);

        AreAlike(a.Scenario, hybrids.Of(_ => false));
        AreAlike(b.Scenario, hybrids.Of(_ => true));
        var random = new Random(number);
        for (int trial = 0; trial < 4; trial++)
        {
            HashSet<string> ofB = [.. hybrids.Causes.Where(_ => random.Next(2) == 0)];
            Hybrid step = hybrids.Of(ofB.Contains);
            Assert.True(step.Scenario is null != step.Refusal is null);
        }

        RunSettings Settings(StudyFile study) => new(study.SourceOf(study.Scenarios().First().Name), files);
    }

    private static void AreAlike(Scenario run, Hybrid end)
    {
        Assert.True(end.Scenario is not null, end.Refusal);
        AreEqual(run.Stock, end.Scenario.Stock);
        AreEqual(run.Model, end.Scenario.Model);
        if (end.Scenario.Forecast is { } forecast) AreEqual(run.Forecast, forecast);
        if (end.Scenario.Advice is not { } advice) return;

        // A step has no closed loop, whose procedures can add SPR targets and percentiles of SSB.
        Assert.Subset(run.Advice.Reference.SprTargets.ToHashSet(), advice.Reference.SprTargets.ToHashSet());
        AreEqual(
            run.Advice.Reference with { Windows = [], SprTargets = [], SsbPercentiles = [] },
            advice.Reference with { SprTargets = [], SsbPercentiles = [] });
        if (advice.Abc is { } abc) AreEqual(run.Advice.Abc, abc);
        if (advice.Projection is not { } projection) return;
        AreEqual(run.Advice.Projection with { ShowsFull = false }, projection);
    }

    private static void AreEqual<T>(T expected, T actual) =>
        Assert.Equal(Encoding.UTF8.GetString(Codec.Encode(expected)), Encoding.UTF8.GetString(Codec.Encode(actual)));
}
