using System.Text.RegularExpressions;

namespace ChubMackerel.Tests.Support;

/// <summary>A fenced block of a page.</summary>
/// <param name="Output">The text block that follows with no words between, or null.</param>
internal sealed record CodeBlock(string Language, string Text, string Output)
{
    /// <summary>The arguments of each call of chub in a shell block.</summary>
    public IEnumerable<string> Commands =>
        from line in Text.Replace("\\\n", "").Split('\n')
        where Language == "sh" && line.StartsWith("chub ", StringComparison.Ordinal)
        select line["chub ".Length..].Split(" #")[0];
}

/// <summary>Reads the README and the docs. A page is a name in docs/, or a whole path.</summary>
internal static partial class Manual
{
    private static readonly string Folder = Path.Join(Repository.Root, "docs");

    public static string[] Pages => [.. Directory.GetFiles(Folder, "*.md"), Path.Join(Repository.Root, "README.md")];

    public static string Text(string page) => File.ReadAllText(Path.Combine(Folder, page)).ReplaceLineEndings("\n");

    public static IEnumerable<CodeBlock> Blocks(string page) =>
        from block in BlockPattern().Matches(Text(page))
        let output = block.Groups["output"]
        select new CodeBlock(block.Groups["language"].Value, block.Groups["text"].Value, output.Success ? output.Value : null);

    /// <summary>Its links within the repository.</summary>
    public static IEnumerable<(string File, string Anchor)> Links(string page) =>
        LinkPattern().Matches(Prose(page)).Select(link => (link.Groups["file"].Value, link.Groups["anchor"].Value));

    /// <summary>The anchors that GitHub gives its headings.</summary>
    public static IEnumerable<string> Anchors(string page) =>
        from line in Prose(page).Split('\n')
        where line.StartsWith('#')
        select string.Concat(line.TrimStart('#', ' ').Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'))
            .ToLowerInvariant();

    private static string Prose(string page) => BlockPattern().Replace(Text(page), "");

    [GeneratedRegex(
        @"^```(?<language>\w+)\n(?<text>.*?)^```(?=\n\n```text\n(?<output>.*?)^```|)",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex BlockPattern();

    [GeneratedRegex(@"\]\((?<file>[^)#:]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex LinkPattern();
}
