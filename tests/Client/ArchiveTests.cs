using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml.Packaging;

namespace ChubMackerel.Tests.Client;

/// <summary>The release archives as a user meets them. The one for Windows runs under wine.</summary>
[Trait(Speed.Name, Speed.Slow)]
public sealed class ArchiveTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData(Unpacked.Linux), InlineData(Unpacked.Windows)]
    public async Task Without_dotnet_it_starts_a_study_goes_on_after_Ctrl_C_and_writes_the_report_again(string system)
    {
        // Enough to last until the signal comes. Wine is several times slower.
        int fits = system == Unpacked.Linux ? 240 : 80;
        Unpacked chub = await Unpacked.ForAsync(system);
        string study = sandbox["資源/study.toml"], output = sandbox["資源/study-results"], report = Path.Join(output, "report.html");

        Finished init = await chub.RunAsync("init", sandbox["資源"]);
        File.Copy(sandbox.WithGrid(fits).Replace("[scenario.grid]", "[scenario.\"マサバ\"]").Study, study, overwrite: true);
        using (var first = new Child(chub.Chub, ["run", study, "--workers", "1"]))
        {
            await first.UntilErrorAsync(text => text.Contains("scenarios done"), "it starts");
            long before = StoredBytes(output);
            await first.UntilErrorAsync(_ => StoredBytes(output) > before + 150_000, "it stores outcomes");
            await first.SignalAsync("INT");
            Assert.Equal(1, (await first.FinishAsync()).Status);
            Assert.Contains("interrupted", first.Error);
        }

        Finished run = await chub.RunAsync("run", study);
        byte[] firstReport = File.ReadAllBytes(report);
        File.WriteAllText(report, "");
        await chub.RunAsync("report", output);
        await chub.RunAsync("report", output, "--short", "--format", "docx");

        Assert.InRange(sandbox.Units("資源/study-results").Reused, 1, fits - 1);
        Assert.Contains("<svg", File.ReadAllText(report));
        Assert.Equal(firstReport, File.ReadAllBytes(report));

        using (var paper = WordprocessingDocument.Open(Path.Join(output, "report-short.docx"), isEditable: false))
        {
            Assert.Contains(paper.MainDocumentPart.ImageParts, image => image.ContentType == "image/png");
        }

        // What goes into a pipe is UTF-8, and has no escape codes.
        Assert.Contains("tést", init.Error);
        Assert.Contains("資源", run.Error);
        Assert.Contains("マサバ", run.Output);
        Assert.DoesNotContain('\e', run.Output + run.Error);

        // Another system's exp and log may differ in the last bit, and nothing else may differ.
        await sandbox.ResultsAsync("here");
        string[] files = [.. sandbox.Json("here/run.json")["files"].AsArray().Select(file => (string)file)];
        Assert.Equal(files, sandbox.Json("資源/study-results/run.json")["files"].AsArray().Select(file => (string)file));
        foreach (string name in files.Where(name => name == "results.json" || name.StartsWith("tables/", StringComparison.Ordinal)))
        {
            string expected = File.ReadAllText(sandbox[$"here/{name}"]), actual = File.ReadAllText(Path.Join(output, name));
            if (system == Unpacked.Linux) Assert.Equal(expected, actual);
            else AssertSameButForLastDigits(expected, actual, name);
        }
    }

    [Theory, InlineData(Unpacked.Linux), InlineData(Unpacked.Windows)]
    public async Task It_has_a_checksum_its_own_runtime_and_the_notices_of_every_library(string system)
    {
        (string archive, string folder, _) = await Unpacked.ForAsync(system);
        string name = Path.GetFileName(archive), notices = File.ReadAllText(Path.Join(folder, "THIRD-PARTY-NOTICES.txt"));
        JsonObject libraries = JsonNode.Parse(File.ReadAllText(Path.Join(folder, "chub.deps.json")))["libraries"].AsObject();
        string[] packages =
        [
            .. from library in libraries
               where !library.Key.StartsWith("chub", StringComparison.OrdinalIgnoreCase)
               select library.Key.Replace("runtimepack.", "").Replace('/', ' '),
        ];
        Dictionary<string, string> entries = notices.Split("\n\n").Skip(1).ToDictionary(entry => entry.Split('\n')[0]);

        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(archive)));
        Assert.Equal($"{hash}  {name}\n", File.ReadAllText($"{archive}.sha256"));
        Assert.Equal(Regex.Replace(name, @"\.(zip|tar\.gz)$", ""), Path.GetFileName(folder));
        Assert.Contains("includedFrameworks", File.ReadAllText(Path.Join(folder, "chub.runtimeconfig.json")));
        Assert.All(Directory.GetFiles(folder, "*.pdb"), pdb => Assert.Matches("^(chub|ChubMackerel)", Path.GetFileName(pdb)));
        Assert.Equal(packages.Order(), entries.Keys.Order());
        Assert.All(entries.Values, entry =>
        {
            Assert.Contains("\n  Copyright: ", entry);
            Assert.Matches("(?i)permission is hereby granted|redistribution and use|apache license|mozilla public license", Texts(entry));
        });
        Assert.Contains("Brotli", Texts(entries.Single(entry => entry.Key.Contains("NETCore.App.Runtime")).Value));

        string Texts(string entry) =>
            string.Concat(Regex.Matches(entry, "Text: (.+)").Select(text => File.ReadAllText(Path.Join(folder, text.Groups[1].Value))));
    }

    [Theory]
    [InlineData("<authors>Us</authors>", "Lone.dll", "Lone 1.0.0 has no licence file")]
    [InlineData("<license type='expression'>MIT</license>", "Lone.dll", "does not name both a licence and an owner")]
    [InlineData("<authors>Us</authors><license type='expression'>MIT OR Zlib</license>", "Lone.dll", "Licenses/Zlib.txt")]
    [InlineData("<authors>Us</authors><license type='expression'>MIT</license>", "Stray.dll", "Stray.dll comes from no library")]
    public async Task No_archive_is_made_of_a_library_whose_licence_is_unknown(string metadata, string file, string message)
    {
        Directory.CreateDirectory(sandbox["packages/lone/1.0.0"]);
        Directory.CreateDirectory(sandbox["published"]);
        File.WriteAllText(
            sandbox["packages/lone/1.0.0/lone.nuspec"],
            $"<package><metadata><id>Lone</id><version>1.0.0</version>{metadata}</metadata></package>");
        var assets = new JsonObject { ["packageFolders"] = new JsonObject { [sandbox["packages"]] = new JsonObject() } };
        File.WriteAllText(sandbox["assets.json"], assets.ToJsonString());
        File.WriteAllText(sandbox[$"published/{file}"], "");
        File.WriteAllText(sandbox["published/chub.deps.json"], """
            {
              "runtimeTarget": { "name": "net/linux-x64" },
              "targets": { "net/linux-x64": { "Lone/1.0.0": { "runtime": { "lib/Lone.dll": {} } } } },
              "libraries": { "chub/1.0.0": { "type": "project" }, "Lone/1.0.0": { "type": "package" } }
            }
            """);

        Finished packing = await Child.RunAsync(
            Path.Join(Repository.Root, "artifacts/bin/Archive/release/ChubMackerel.Archive"),
            [sandbox["published"], sandbox["assets.json"], sandbox["release"]]);

        Assert.Equal(1, packing.Status);
        Assert.Contains(message, packing.Error);
        Assert.False(Directory.Exists(sandbox["release"]));
    }

    private static long StoredBytes(string output) =>
        Directory.GetFiles(Path.Join(output, ".chub"), "outcomes.*").Sum(file => new FileInfo(file).Length);

    /// <summary>The text between the numbers is the same, line ends included. The absolute limit is for correlations near 0.</summary>
    private static void AssertSameButForLastDigits(string expected, string actual, string what)
    {
        var number = new Regex(@"-?\d+(\.\d+)?(e[-+]?\d+)?");
        Assert.Equal(number.Replace(expected, "#"), number.Replace(actual, "#"));
        Expect.Close(Numbers(expected), Numbers(actual), relative: 1e-6, absolute: 1e-7, what);

        double[] Numbers(string text) =>
            [.. number.Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];
    }
}
