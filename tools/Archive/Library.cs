using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace ChubMackerel.Archive;

/// <summary>What an unpacked NuGet package says of its owners and its licence.</summary>
internal sealed partial class Library(string folder)
{
    private readonly XElement metadata = XDocument.Load(Directory.GetFiles(folder, "*.nuspec").Single()).Root!.Elements().First();

    public string Name => Text("id")!;

    public string Version => Text("version")!;

    public string? Authors => Text("authors");

    /// <summary>Its own line, or else its authors.</summary>
    public string? Copyright => Text("copyright") ?? Authors;

    /// <summary>Where its source is. The Mozilla licences demand that.</summary>
    public string? Source => Element("repository") is { } repository && (string?)repository.Attribute("url") is [_, ..] url
        ? $"{url} {(string?)repository.Attribute("commit")}".TrimEnd()
        : Text("projectUrl");

    /// <summary>An SPDX expression, such as "MIT OR Apache-2.0".</summary>
    public string? Expression => Licence("expression");

    /// <summary>The licences and exceptions that the expression names.</summary>
    public IEnumerable<string> LicenceNames =>
        (Expression ?? "").Split([' ', '(', ')'], StringSplitOptions.RemoveEmptyEntries).Except(["AND", "OR", "WITH"]);

    /// <summary>The paths of the licence texts that it carries.</summary>
    public IEnumerable<string> LicenceFiles =>
        Files(LicenceName()).Union(Licence("file") is { } named ? [Path.GetFullPath(named.Replace('\\', '/'), folder)] : []);

    /// <summary>The paths of its notices, which are mostly for other people's code within it.</summary>
    public IEnumerable<string> NoticeFiles => Files(NoticeName());

    private XElement? Element(string name) => metadata.Elements().FirstOrDefault(element => element.Name.LocalName == name);

    private string? Text(string name) => Element(name)?.Value.Trim() is [_, ..] text ? text : null;

    private string? Licence(string type) => (string?)Element("license")?.Attribute("type") == type ? Text("license") : null;

    private IEnumerable<string> Files(Regex name) =>
        Directory.GetFiles(folder).Where(path => name.IsMatch(Path.GetFileName(path))).Select(Path.GetFullPath).Order();

    [GeneratedRegex(@"^(licen[cs]e|copying)(?!.*\.(nupkg|nuspec|sha512)$)", RegexOptions.IgnoreCase)]
    private static partial Regex LicenceName();

    [GeneratedRegex(@"notice(?!.*\.(nupkg|nuspec|sha512)$)", RegexOptions.IgnoreCase)]
    private static partial Regex NoticeName();
}
