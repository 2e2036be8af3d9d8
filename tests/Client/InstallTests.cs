using System.CommandLine;
using System.Reflection.PortableExecutable;
using ChubMackerel.Client.Commands;
using Chub = ChubMackerel.Client.Program;

namespace ChubMackerel.Tests.Client;

public sealed class InstallTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    /// <summary>The first two install the same package. The example's diagnostics and advice take long, so only one runs them.</summary>
    [Theory, InlineData("from-clone", true), InlineData("from-package", true), InlineData("portable", false)]
    public async Task An_installed_chub_runs_its_own_example(string install, bool isCompiledAhead)
    {
        string folder = Path.Join(Repository.Installs(), install), chub = Path.Join(folder, "chub");

        Finished version = await Child.RunAsync(chub, ["--version"]), init = await Child.RunAsync(chub, ["init", sandbox["new"]]);
        if (install != "from-clone") File.Copy(sandbox.Study, sandbox["new/study.toml"], overwrite: true);
        Finished run = await Child.RunAsync(chub, ["run", sandbox["new/study.toml"]]);

        Assert.True((version.Status, init.Status, run.Status) == (0, 0, 0), version.Error + init.Error + run.Error);
        Assert.Equal((string)sandbox.Json("new/study-results/run.json")["version"], version.Output.Trim());
        Assert.Matches("S34 +yes", run.Output);
        Assert.Contains("<svg", File.ReadAllText(sandbox["new/study-results/report.html"]));
        using var assembly = new PEReader(File.OpenRead(Directory.GetFiles(folder, "chub.dll", SearchOption.AllDirectories).Single()));
        Assert.Equal(isCompiledAhead, assembly.PEHeaders.CorHeader.ManagedNativeHeaderDirectory.Size > 0);
    }

    [Fact]
    public void The_help_of_every_command_ends_in_an_example_that_parses()
    {
        RootCommand root = Chub.Root(Chub.Commands());

        Assert.Equal(root.Subcommands.Select(command => command.Name), HelpWithExample.Examples.Select(example => example.Split(' ')[0]));
        Assert.All(HelpWithExample.Examples, example =>
        {
            Assert.Empty(root.Parse(example).Errors);
            Assert.EndsWith($"Example:\n  chub {example}\n", Help($"{example.Split(' ')[0]} --help"));
            Assert.Contains($"chub {example}\n", Help("--help"));
        });

        string Help(string arguments)
        {
            using var text = new StringWriter();
            Assert.Equal(0, root.Parse(arguments).Invoke(new InvocationConfiguration { Output = text }));
            return text.ToString().ReplaceLineEndings("\n");
        }
    }
}
