using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The value of a key under a name that the study chose, such as a policy's.</summary>
internal readonly record struct NamedValue(string Name, object? Value);

/// <summary>
/// The one declaration of a key of the study file. The check for unknown keys, the reading of its value, the silo's check,
/// <c>chub check</c> and the schema for editors all follow from it, and a test holds the docs to it.
/// </summary>
/// <param name="Path">With dots. NAME stands for a name that the study chooses, and [] for the items of a list.</param>
/// <param name="Meaning">A sentence, which is also the cure for a value that is out of range, unless there is a better one.</param>
/// <param name="ValueIn">
/// A scenario's value, or its <see cref="NamedValue"/>s. Null where the key does not apply, or leaves no trace but in the data.
/// </param>
internal sealed record StudyKey(string Path, Form Form, string Meaning, Func<Scenario, object?>? ValueIn = null)
{
    public const string AnyName = "NAME";

    /// <summary>Null where there is none, or where it depends on the data or on other keys.</summary>
    public object? Default { get; init; }

    public string Cure { get => field ?? Meaning; init; }

    public Models Models { get; init; } = Models.All;

    /// <summary>
    /// Gives a scenario a number or a flag. A key that has this needs no line in a reader, but no other key can depend on it.
    /// </summary>
    public Func<Scenario, object, Scenario>? Set { get; init; }

    /// <summary>The last part of its path, by which its table knows it.</summary>
    public string Name => field ??= Path[(Path.LastIndexOf('.') + 1)..];

    /// <summary>Those of its numbers, or of its list's.</summary>
    public Bounds Bounds =>
        Form.Alternatives.Select(form => form is Form.ListForm list ? list.Item : form).OfType<Form.NumberForm>().First().Bounds;

    public string[] Words => [.. Form.Alternatives.OfType<Form.OneOf>().SelectMany(choice => choice.Values).OfType<string>()];

    public static implicit operator string(StudyKey key) => key.Name;

    /// <summary>Its values in a scenario, each under its whole path.</summary>
    public IEnumerable<(string Path, object Value)> In(Scenario scenario) =>
        (Models.HasFlag(scenario.Model.Kind) ? ValueIn?.Invoke(scenario) : null) switch
        {
            null => [],
            IEnumerable<NamedValue> each => from entry in each where entry.Value is not null select (PathOf(entry.Name), entry.Value),
            var value => [(Path, value)],
        };

    public override string ToString() => Path;

    /// <param name="name">It stands for all from the first NAME to the last.</param>
    private string PathOf(string name) => Path.Contains(AnyName)
        ? Path[..Path.IndexOf(AnyName, StringComparison.Ordinal)] + name
            + Path[(Path.LastIndexOf(AnyName, StringComparison.Ordinal) + AnyName.Length)..]
        : $"{Path}.{name}";
}
