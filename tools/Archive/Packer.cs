using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;

namespace ChubMackerel.Archive;

/// <summary>Packs a folder under one top folder: as a zip for Windows, and otherwise as a tar.gz. Its checksum goes beside it.</summary>
internal static class Packer
{
    private const UnixFileMode Readable = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode Runnable = Readable | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Returns the archive's path.</summary>
    public static string Pack(string folder, string name, string target)
    {
        bool isZip = File.Exists(Path.Join(folder, "chub.exe"));
        string archive = Path.Join(Directory.CreateDirectory(target).FullName, name + (isZip ? ".zip" : ".tar.gz"));
        IEnumerable<(string Path, string Entry)> files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Order()
            .Select(path => (path, $"{name}/{Path.GetRelativePath(folder, path).Replace('\\', '/')}"));
        using (FileStream stream = File.Create(archive))
        {
            if (isZip) WriteZip(stream, files);
            else WriteTar(stream, files);
        }

        using FileStream written = File.OpenRead(archive);
        File.WriteAllText($"{archive}.sha256", $"{Convert.ToHexStringLower(SHA256.HashData(written))}  {Path.GetFileName(archive)}\n");
        return archive;
    }

    private static void WriteZip(Stream stream, IEnumerable<(string Path, string Entry)> files)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create);
        foreach ((string path, string entry) in files) zip.CreateEntryFromFile(path, entry);
    }

    /// <summary>The modes are stated, so that they do not depend on the system or the user that packs.</summary>
    private static void WriteTar(Stream stream, IEnumerable<(string Path, string Entry)> files)
    {
        using var tar = new TarWriter(new GZipStream(stream, CompressionLevel.Optimal));
        foreach ((string path, string entry) in files)
        {
            using FileStream file = File.OpenRead(path);
            tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, entry)
            {
                DataStream = file,
                Mode = Path.GetFileName(path) is "chub" or "createdump" ? Runnable : Readable,
            });
        }
    }
}
