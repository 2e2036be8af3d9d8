using System.Text.Json.Nodes;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class ExplainOnGrainsTests
{
    [Fact]
    public async Task A_cluster_explains_a_change_as_one_machine_does_and_keeps_no_study()
    {
        using Sandbox sandbox = new Sandbox().Small("");
        string a = sandbox.Write("a"), b = sandbox.Replace("[0.80,", "[0.7,").Replace("2000-2022", "2000-2021").Write("b");
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1, Child.ChubPath);

        Finished there = await cluster.ChubAsync("compare", a, b, "--explain", "--json");

        Assert.True(there.Status == 0, there.Error);
        Assert.Equal(2, JsonNode.Parse(there.Output)["scenarios"]["base"]["explained"]["causes"].AsArray().Count);
        Assert.Equal((await Child.ChubAsync("compare", a, b, "--explain", "--json")).Output, there.Output);
        Assert.DoesNotContain("explain", (await cluster.ChubAsync("list")).Output);
    }
}
