using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ChubMackerel.Client.Commands;

/// <summary>The usual help, and then an example of the command; for chub itself, one of each.</summary>
internal sealed class HelpWithExample(HelpAction usual) : SynchronousCommandLineAction
{
    private const string OnCluster = "--redis 127.0.0.1:6379";

    public static readonly string[] Examples =
    [
        "init my-stock",
        "check my-stock/study.toml",
        "schema",
        "run my-stock/study.toml --out results",
        "report results --detail S34",
        "compare last-year results",
        "growth fish.csv --out fish-growth",
        "mortality fish-growth --max-age 11 --ages 0-6",
        $"silo {OnCluster} --workers 4",
        "certs certs --host redis.example.org",
        $"submit my-stock/study.toml --id mackerel {OnCluster}",
        $"list {OnCluster}",
        $"status mackerel {OnCluster}",
        $"watch mackerel {OnCluster}",
        $"fetch mackerel --out results {OnCluster}",
        $"cancel mackerel {OnCluster}",
        $"delete mackerel {OnCluster}",
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int status = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine(command is RootCommand ? "Examples:" : "Example:");
        foreach (string example in Examples.Where(example => command is RootCommand || example.Split(' ')[0] == command.Name))
        {
            output.WriteLine($"  chub {example}");
        }

        return status;
    }
}
