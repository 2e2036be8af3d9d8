using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace ChubMackerel.Tests;

/// <summary>
/// Each project, and each folder of the two large ones, uses only those before it. The build refuses a using directive that is not
/// needed, so a file's directives and qualified names say what it uses.
/// </summary>
public sealed class ArchitectureTests
{
    private static readonly string Source = Path.Join(Repository.Root, "src");

    /// <summary>Folders on one line are side by side, and do not use each other.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Assessment"] =
        [
            "Stocks Work", "Recruitment", "Fits", "Sam Vpa Growth ReferencePoints", "Projections Diagnostics ShortTerm", "Advice Rules",
            "Simulation Synthesis", "Strategy", "Studies",
        ],
        ["Formats"] = ["Text", "Toml Tables", "Ices Synthesis Growth", "Study", "Records Bridging", "Output"],
    };

    [Theory]
    [InlineData("Numerics", ""), InlineData("Assessment", "Numerics"), InlineData("Results", "")]
    [InlineData("Formats", "Assessment Results"), InlineData("Reporting", "Results")]
    [InlineData("Grains.Abstractions", "Assessment"), InlineData("Grains", "Grains.Abstractions"), InlineData("Silo", "Grains")]
    [InlineData("Client", "Formats Reporting Silo")]
    public void A_project_references_only_its_own_layers(string project, string references)
    {
        var file = XDocument.Load(Path.Join(Source, project, $"{project}.csproj"));

        var found =
            file.Descendants("ProjectReference").Select(item => Path.GetFileNameWithoutExtension((string)item.Attribute("Include")));

        Assert.Equal(references, string.Join(' ', found.Order(StringComparer.Ordinal)));
    }

    [Theory, InlineData("Assessment"), InlineData("Formats")]
    public void A_folder_uses_only_the_layers_beneath_it(string project)
    {
        Dictionary<string, int> layerOf =
            Layers[project].Index().SelectMany(layer => layer.Item.Split(' '), (layer, folder) => (folder, layer.Index)).ToDictionary();
        var mention = new Regex($@"(?:ChubMackerel\.)?{project}\.(?<folder>{string.Join('|', layerOf.Keys)})\b");
        var upward = new List<string>();

        foreach (string path in Directory.GetFiles(Path.Join(Source, project), "*.cs", SearchOption.AllDirectories))
        {
            string text = File.ReadAllText(path), own = Path.GetFileName(Path.GetDirectoryName(path));
            Assert.Contains(own, layerOf);
            Assert.Contains($"namespace ChubMackerel.{project}.{own};", text);
            var used =
                mention.Matches(text).Select(match => match.Groups["folder"].Value).Union(QualifiedByFolder(text, project, layerOf.Keys));
            upward.AddRange(used.Where(other => other != own && layerOf[other] >= layerOf[own]).Select(other => $"{path} uses {other}"));
        }

        Assert.Equal([], upward);
    }

    /// <summary>A sibling namespace needs no directive, as in Studies.Scenario.</summary>
    private static IEnumerable<string> QualifiedByFolder(string text, string project, IEnumerable<string> folders) =>
        folders.Where(folder => Directory.GetFiles(Path.Join(Source, project, folder))
            .Any(file => Regex.IsMatch(text, $@"(?<![.\w]){folder}\.{Path.GetFileNameWithoutExtension(file)}\b")));
}
