using ChubMackerel.Archive;

// The second half of deploy/release.sh: adds the notices to a published chub, and packs it.
if (args is not [string folder, string assetsFile, string target])
{
    Console.Error.WriteLine("Usage: Archive PUBLISHED_FOLDER PROJECT_ASSETS_JSON TARGET_FOLDER");
    return 2;
}

try
{
    var published = new Published(folder, assetsFile);
    Notices.Write(folder, published.Libraries());
    Console.WriteLine(Packer.Pack(folder, $"chub-{published.Version}-{published.Runtime}", target));
    return 0;
}
catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
