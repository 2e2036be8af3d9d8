using System.Text.RegularExpressions;
using ChubMackerel.Formats.Output;
using ChubMackerel.Results;

namespace ChubMackerel.Tests.Client;

/// <summary>The R package, installed in a library of its own, and the built chub.</summary>
public sealed class InstalledRPackage : IDisposable
{
    private readonly DirectoryInfo library = Directory.CreateTempSubdirectory("chub-r-");
    private Task installing;

    public static string Source { get; } = Path.Join(Repository.Root, "clients", "r");

    public static string Scripts { get; } = Path.Join(Repository.Root, "tests", "R");

    public void Dispose() => library.Delete(recursive: true);

    /// <summary>Runs R or Rscript, which must succeed, and returns what it printed.</summary>
    public async Task<string> RunAsync(string folder, string program, params string[] arguments)
    {
        await (installing ??= StartAsync(folder, "R", ["CMD", "INSTALL", "--no-docs", "--no-byte-compile", "--no-test-load", Source]));
        return await StartAsync(folder, program, arguments);
    }

    private async Task<string> StartAsync(string folder, string program, string[] arguments)
    {
        Repository.NeedLinux();
        Finished run = await Child.RunAsync(
            "env",
            ["-C", folder, Repository.Program(program), .. arguments],
            new Dictionary<string, string>
            {
                ["R_LIBS"] = library.FullName,
                ["CHUB_PATH"] = Child.ChubPath,
                ["LC_ALL"] = "C.UTF-8",

                // Compiling costs these short scripts more than it saves.
                ["R_ENABLE_JIT"] = "0",
            });
        Assert.True(run.Status == 0, run.Output + run.Error);
        return run.Output;
    }
}

[Trait(Speed.Name, Speed.Slow)]
public sealed partial class RPackageTests(InstalledRPackage r) : IClassFixture<InstalledRPackage>, IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task The_lines_of_the_docs_give_the_base_case()
    {
        string lines = BaseCase().Match(File.ReadAllText(Path.Join(Repository.Root, "docs", "r.md"))).Groups[1].Value;
        File.WriteAllText(sandbox["base.R"], lines);

        string printed = await r.RunAsync(Repository.Shared("data/chub-2023"), "Rscript", sandbox["base.R"]);

        Assert.InRange(lines.Count('\n'), 1, 14);
        Assert.Equal("[1] 540.9192\n", printed);
    }

    /// <summary>Building runs the vignette, and checking runs the package's own tests.</summary>
    [Fact]
    public async Task It_passes_R_CMD_check_and_its_vignette_draws_a_figure()
    {
        // With no repository to ask, the check stays on this machine.
        string repository = Directory.CreateDirectory(sandbox["repository/src/contrib"]).Parent.Parent.FullName;
        File.WriteAllText(Path.Join(repository, "src", "contrib", "PACKAGES"), "");
        File.WriteAllText(sandbox[".Rprofile"], $"options(repos = c(CRAN = 'file://{repository}'))\n");

        await r.RunAsync(sandbox[""], "R", "CMD", "build", InstalledRPackage.Source);
        string archive = Directory.GetFiles(sandbox[""], "chubmackerel_*.tar.gz").Single();
        string log = await r.RunAsync(sandbox[""], "R", "CMD", "check", "--no-manual", "--no-vignettes", archive);

        Assert.True(log.Contains("Status: OK"), log);
        string page = File.ReadAllText(sandbox["chubmackerel.Rcheck/chubmackerel/doc/chubmackerel.html"]);
        Assert.Matches(@"#&gt; 1 +TRUE[\s\S]*<img src=""data:image/png", page);
    }

    [Fact]
    public async Task It_and_its_tests_pass_lintr() => Assert.Equal("", await r.RunAsync(
        InstalledRPackage.Source,
        "Rscript",
        "-e",
        "options(lintr.linter_file = normalizePath('.lintr'), lintr.comment_bot = FALSE); "
            + "for (found in c(lintr::lint_package(), lintr::lint_dir('../../tests/R'))) print(found)"));

    [Fact]
    public Task Converted_objects_give_the_fits_of_stockassessment_and_frasyr() =>
        r.RunAsync(InstalledRPackage.Scripts, "Rscript", "conversions.R", Repository.Shared(""));

    [Fact]
    public Task An_interrupt_stops_chub_and_the_run_resumes() => r.RunAsync(InstalledRPackage.Scripts, "Rscript", "interrupt.R");

    [Fact]
    public Task A_folder_of_an_earlier_release_has_typed_tables() => r.RunAsync(InstalledRPackage.Scripts, "Rscript", "earlier-folder.R");

    /// <summary>The package keeps that record for folders that have no columns.csv.</summary>
    [Fact]
    public void The_columns_of_earlier_releases_keep_their_places_and_types()
    {
        IEnumerable<string> earlier = File.ReadLines(Path.Join(InstalledRPackage.Source, "inst", "earlier-columns.csv")).Skip(1);

        Assert.All(earlier.GroupBy(line => line.Split(',')[0]), table => Assert.Equal(
            table,
            TableSet.ColumnsOf(table.Key).Take(table.Count()).Select(column => $"{table.Key},{column.Name},{Field.KeyOf(column.Type)}")));
    }

    [GeneratedRegex(@"## The base case.*?```r\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex BaseCase();
}

[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class RClusterTests(InstalledRPackage r) : IClassFixture<InstalledRPackage>
{
    [Fact]
    public async Task A_study_from_R_has_the_same_results_on_a_cluster_and_its_trouble_is_a_condition()
    {
        Repository.Program("Rscript");
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1);

        await r.RunAsync(InstalledRPackage.Scripts, "Rscript", "cluster.R", cluster.Address, $"redis://{cluster.Address}/1");
    }
}
