using System.Text.Json.Nodes;

namespace ChubMackerel.Tests.Support;

/// <summary>The expected values of single functions, in the reference material.</summary>
internal static class ReferenceFiles
{
    /// <summary>Checks every file in a folder, and that there are as many as there should be.</summary>
    public static void Each(string folder, int count, Action<JsonNode> check)
    {
        string[] paths = Directory.GetFiles(Repository.Shared($"reference/{folder}"), "*.json");
        Assert.Equal(count, paths.Length);
        Assert.All(paths, path => check(JsonNode.Parse(File.ReadAllText(path))));
    }

    public static double Number(this JsonNode node) => (double?)node ?? double.NaN;

    public static double[] Numbers(this JsonNode node) => [.. node.AsArray().Select(Number)];

    public static double[][] Matrix(this JsonNode node) => [.. node.AsArray().Select(Numbers)];
}
