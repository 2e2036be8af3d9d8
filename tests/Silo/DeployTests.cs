using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client.Commands;
using k8s;
using k8s.Models;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name)]
public sealed partial class DeployTests
{
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_local_cluster_script_runs_a_study_and_stops_what_it_started()
    {
        Repository.NeedLinux();
        Repository.Program("redis-server");
        using var sandbox = new Sandbox();
        int port = Cluster.FreePort(7);
        var variables = new Dictionary<string, string>
        {
            ["CHUB"] = Child.ChubPath,
            ["REDIS_PORT"] = $"{port}",
            ["SILO_PORT"] = $"{port + 1}",
            ["GATEWAY_PORT"] = $"{port + 3}",
            ["DASHBOARD_PORT"] = $"{port + 5}",
        };
        using var script = new Child(Deploy("local-cluster.sh"), ["2", "1", sandbox["cluster"]], variables);
        try
        {
            await sandbox.ResultsAsync("out", "--redis", $"127.0.0.1:{port}", "--timeout", "120");
            await script.UntilErrorAsync(_ => Logs().Count(log => log.Contains("Silo ready")) == 2, "both silos are ready");
        }
        finally
        {
            await script.SignalAsync("TERM");
            Assert.Equal(0, (await script.FinishAsync()).Status);
        }

        Assert.All(Logs(), log => Assert.Contains("Silo stopped", log));
        Assert.Contains("ready to exit", File.ReadAllText(sandbox["cluster/redis.log"]));

        IEnumerable<string> Logs() => Directory.GetFiles(sandbox["cluster"], "silo-*.log").Select(File.ReadAllText);
    }

    [Theory, InlineData("compose.yaml"), InlineData("kubernetes/silos.yaml"), InlineData("chub-silo.service")]
    public void A_deployment_gives_the_silo_only_options_that_it_has_and_is_not_insecure(string file)
    {
        string text = File.ReadAllText(Deploy(file));
        string[] options =
            [.. OptionPattern().Matches(text.Split('\n').Single(line => line.Contains("--address"))).Select(match => match.Value)];

        Assert.Subset(SiloCommand.Create().Options.Select(option => option.Name).ToHashSet(), options.ToHashSet());
        Assert.Contains("--tls", options);
        Assert.DoesNotContain("--insecure", options);
        Assert.All(["CHUB_REDIS_PASSWORD_FILE", "CHUB_DASHBOARD_PASSWORD_FILE"], variable => Assert.Contains(variable, text));
    }

    [Theory, InlineData("kubernetes/redis.yaml"), InlineData("kubernetes/silos.yaml")]
    public void A_manifests_service_selects_its_pods_and_every_mount_has_a_volume(string file)
    {
        var yaml = new YamlStream();
        yaml.Load(new StringReader(File.ReadAllText(Deploy(file))));
        YamlNode service = yaml.Documents[0].RootNode["spec"], workload = yaml.Documents[1].RootNode["spec"], pod = workload["template"];
        IEnumerable<YamlNode> claims = ((YamlMappingNode)workload).Children.TryGetValue("volumeClaimTemplates", out YamlNode list)
            ? (YamlSequenceNode)list
            : [];

        Assert.All(
            [service["selector"], workload["selector"]["matchLabels"]], selector => Assert.Equal(pod["metadata"]["labels"], selector));
        Assert.Equal(
            Names(((YamlSequenceNode)pod["spec"]["volumes"]).Concat(claims.Select(claim => claim["metadata"]))),
            Names((YamlSequenceNode)pod["spec"]["containers"][0]["volumeMounts"]));

        static IEnumerable<string> Names(IEnumerable<YamlNode> nodes) => nodes.Select(node => $"{node["name"]}").Order();
    }

    /// <summary>The client's classes are generated from the API's OpenAPI schema. A strict reading refuses what is not in it.</summary>
    [Theory, InlineData("kubernetes/redis.yaml", typeof(V1StatefulSet)), InlineData("kubernetes/silos.yaml", typeof(V1Deployment))]
    public void A_manifest_has_only_fields_and_types_of_the_Kubernetes_API(string file, Type workload)
    {
        string text = File.ReadAllText(Deploy(file));

        Assert.Equal([typeof(V1Service), workload], KubernetesYaml.LoadAllFromString(text, strict: true).Select(item => item.GetType()));
        Assert.All(
            [text.Replace("mountPath", "mountpath"), text.Replace("replicas: ", "replicas: x")],
            wrong => Assert.ThrowsAny<YamlException>(() => KubernetesYaml.LoadAllFromString(wrong, strict: true)));
    }

    private static string Deploy(string name) => Path.Join(Repository.Root, "deploy", name);

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex OptionPattern();
}
