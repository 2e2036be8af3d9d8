using System.CommandLine;

namespace ChubMackerel.Client.Commands;

/// <summary>Arguments and options that several commands share.</summary>
internal static class Options
{
    public static Argument<string> Study { get; } = new("STUDY") { Description = "The study file (TOML)." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON on standard output." };

    public static Option<string?> Out { get; } = new("--out")
    {
        Description = "The output folder. For NAME.toml it is NAME-results beside it, unless given.",
        HelpName = "DIR",
    };

    public static Option<int> Workers { get; } = Whole("--workers", "How many fits run at once.", Environment.ProcessorCount, 1, 1024);

    public static Option<int> Whole(string name, string description, int otherwise, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        DefaultValueFactory = _ => otherwise,
        CustomParser = given =>
        {
            if (int.TryParse(given.Tokens[0].Value, out int value) && value >= least && value <= most) return value;
            given.AddError($"{name} must be a whole number from {least} to {most}.");
            return otherwise;
        },
    };
}
