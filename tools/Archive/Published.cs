using System.Text.Json.Nodes;

namespace ChubMackerel.Archive;

/// <summary>What a published folder holds, by its chub.deps.json.</summary>
internal sealed class Published
{
    private const string RuntimePackPrefix = "runtimepack.";

    private static readonly string[] AssetKinds = ["runtime", "native"];
    private static readonly string[] OwnFiles = ["chub", "chub.exe", "chub.deps.json", "chub.runtimeconfig.json"];

    private readonly string folder;
    private readonly string[] packageFolders;
    private readonly JsonObject libraries, assets;

    /// <param name="assetsFile">NuGet's project.assets.json, which says where the packages are unpacked.</param>
    public Published(string folder, string assetsFile)
    {
        this.folder = folder;
        packageFolders = [.. Read(assetsFile)["packageFolders"]!.AsObject().Select(entry => entry.Key)];
        JsonNode deps = Read(Path.Join(folder, "chub.deps.json"));
        string target = (string)deps["runtimeTarget"]!["name"]!;
        libraries = deps["libraries"]!.AsObject();
        assets = deps["targets"]![target]!.AsObject();
        Runtime = target.Split('/')[^1];
        Version = libraries.Single(library => library.Key.StartsWith("chub/", StringComparison.Ordinal)).Key.Split('/')[1];
    }

    public string Version { get; }

    /// <summary>Such as win-x64.</summary>
    public string Runtime { get; }

    /// <summary>Every package and runtime in the folder.</summary>
    /// <exception cref="InvalidDataException">A file comes from none of them, and is not chub's own.</exception>
    public Library[] Libraries()
    {
        HashSet<string> known = [.. OwnFiles, .. libraries.SelectMany(library => FilesOf(library.Key))];
        foreach (string path in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            if (known.Contains(Path.GetRelativePath(folder, path))) continue;
            throw new InvalidDataException(
                $"{path} comes from no library in chub.deps.json, so its licence is unknown. Leave it out of what is published.");
        }

        return [.. libraries.Select(library => library.Key).Where(key => !IsOurs(key)).Select(Find).OrderBy(library => library.Name)];
    }

    private static JsonNode Read(string path) => JsonNode.Parse(File.ReadAllText(path))!;

    /// <summary>A project that chub uses through another is listed once more, as a loose assembly.</summary>
    private bool IsOurs(string key) =>
        (string?)libraries[key]!["type"] == "project" || key.StartsWith("ChubMackerel.", StringComparison.Ordinal);

    private IEnumerable<string> FilesOf(string key)
    {
        string[] files =
            [.. AssetKinds.SelectMany(kind => assets[key]?[kind]?.AsObject() ?? []).Select(file => Path.GetFileName(file.Key))];
        return IsOurs(key) ? files.Concat(files.Select(file => Path.ChangeExtension(file, ".pdb"))) : files;
    }

    private Library Find(string key)
    {
        string package = key.Replace(RuntimePackPrefix, "", StringComparison.Ordinal);
        return new Library(
            packageFolders.Select(root => Path.Join(root, package.ToLowerInvariant())).FirstOrDefault(Directory.Exists)
            ?? throw new InvalidDataException($"the package {package} is not in {string.Join(" or ", packageFolders)}. Restore it."));
    }
}
