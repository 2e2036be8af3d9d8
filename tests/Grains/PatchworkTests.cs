using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains;
using CsCheck;

namespace ChubMackerel.Tests.Grains;

public sealed class PatchworkTests
{
    [Fact]
    public async Task Any_bytes_come_back_whole_whatever_they_share_with_the_outcomes()
    {
        var seeds = new List<int>();
        Expect.ForAll(Gen.Int, count: 300, seeds.Add);
        foreach (Random random in seeds.Select(seed => new Random(seed)))
        {
            (string Key, byte[] Bytes)[] outcomes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(i => ($"{i}", Noise(3000)))];
            byte[] whole = [.. Enumerable.Range(0, random.Next(6)).SelectMany(_ => random.Next(3) == 0 ? Noise(40) : Piece())];

            Assert.Equal(whole, await JoinAsync(Patchwork.Cut(whole, outcomes), outcomes));

            // Few distinct bytes make false starts and overlapping runs.
            byte[] Noise(int most) => random.GetItems<byte>(random.Next(2) == 0 ? [0, 0, 0, 1] : [7], random.Next(most));

            byte[] Piece() => outcomes[random.Next(outcomes.Length)].Bytes is var bytes ? bytes[random.Next(bytes.Length)..] : [];
        }
    }

    [Fact]
    public async Task A_fit_is_stored_once_and_results_are_lost_with_it_or_if_it_changes()
    {
        using var sandbox = new Sandbox();
        Scenario scenario = sandbox.Read()[0];
        Fit fit = scenario.Fitted.Model.FitTo(scenario.Stock, FitStart.Default, CancellationToken.None);
        byte[] outcome = Codec.Encode<Outcome>(new FitOutcome(fit)), whole = Codec.Encode(new ScenarioResult(scenario, fit, null));

        byte[] cut = Patchwork.Cut(whole, [("fit", outcome)]);

        Assert.Equal(whole, await JoinAsync(cut, ("fit", outcome)));
        Assert.InRange(Stored(cut) - Stored(Codec.Encode(scenario)), 0, 0.15 * Stored(outcome));
        Assert.Empty(await JoinAsync(cut, ("fit", [])));
        outcome[^100] ^= 1;
        Assert.Empty(await JoinAsync(cut, ("fit", outcome)));

        static int Stored(byte[] bytes) => Seal.Close("", bytes).Length;
    }

    private static Task<byte[]> JoinAsync(byte[] cut, params (string Key, byte[] Bytes)[] outcomes) =>
        Patchwork.JoinAsync(cut, keys => Task.FromResult(Array.ConvertAll(keys, key => outcomes.Single(one => one.Key == key).Bytes)));
}
