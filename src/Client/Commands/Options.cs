using System.CommandLine;
using System.CommandLine.Parsing;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Client.Commands;

/// <summary>Arguments and options that several commands share.</summary>
internal static class Options
{
    public static Argument<string> Study { get; } = new("STUDY") { Description = "The study file (TOML)." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON on standard output." };

    public static Option<string?> Out { get; } = new("--out")
    {
        Description = "The output folder. Unless given, it is the study's file name or id followed by -results.",
        HelpName = "DIR",
    };

    public static Option<int> Workers { get; } = Whole("--workers", "How many fits run at once.", Environment.ProcessorCount, 1, 1024);

    public static Option<string?> Id { get; } = new("--id")
    {
        Description = "The study's id on the cluster. A study that has ended under this id is replaced, and its outcomes are reused.",
        HelpName = "ID",
        Validators = { CheckId },
    };

    public static Argument<string> StudyId { get; } =
        new("ID") { Description = "The study's id, as chub list shows it.", Validators = { CheckId } };

    public static Option<int> Whole(string name, string description, int? otherwise, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        DefaultValueFactory = otherwise is { } usual ? _ => usual : null,
        CustomParser = given =>
        {
            if (int.TryParse(given.Tokens[0].Value, out int value) && value >= least && value <= most) return value;
            given.AddError($"{name} must be a whole number from {least} to {most}.");
            return least;
        },
    };

    public static bool IsGiven(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private static void CheckId(SymbolResult given)
    {
        if (given.Tokens is [var id] && !GrainKeys.IsStudyId(id.Value)) given.AddError($"A study's id must be {GrainKeys.IdRule}.");
    }
}
