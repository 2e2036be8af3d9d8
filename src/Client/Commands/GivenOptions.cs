using System.CommandLine;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Client.Commands;

/// <summary>Options as the values of a study, so that the same checks and messages serve both.</summary>
internal static class GivenOptions
{
    public static Place Place { get; } = new("the command line");

    public static Option<string?> Create(string name, string helpName, string description) =>
        new($"--{name}") { HelpName = helpName, Description = description };

    public static TomlValue? Text(this ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is { } text ? new TomlValue(option.Name, Place, text) : null;

    public static TomlValue? Number(this ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is { } text ? Number(option.Name, text) : null;

    public static TomlValue Number(string name, string text) =>
        TextRow.IsNumber(text, out double number)
            ? new TomlValue(name, Place, number)
            : throw new TomlValue(name, Place, text).MustBe("a number", "Write it with a decimal point and no unit.");
}
