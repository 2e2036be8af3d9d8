using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Toml;

/// <summary>A value in a TOML file that knows where it stands, so that whatever is wrong with it can be reported there.</summary>
/// <param name="Key">Its whole dotted key.</param>
/// <param name="Content">A string, double, long or bool; a list of values; or an ordered dictionary of them.</param>
/// <param name="Span">Its characters in the file.</param>
internal sealed partial record TomlValue(string Key, Place Place, object Content, Range Span = default)
{
    public bool IsTable => Content is OrderedDictionary<string, TomlValue>;

    public bool IsList => Content is TomlValue[];

    public bool IsText => Content is string;

    public OrderedDictionary<string, TomlValue> Table =>
        Content as OrderedDictionary<string, TomlValue> ?? throw MustBe("a table", $"Write [{Key}] above its keys, or put them in braces.");

    public TomlValue[] List => Content as TomlValue[] ?? throw MustBe("a list", "Put its items in square brackets.");

    public string Text => Content as string ?? throw MustBe("text", "Put it in double quotes.");

    public bool Flag => Content as bool? ?? throw MustBe("true or false", "Write one of those words, without quotes.");

    public long WholeNumber => Content as long? ?? throw MustBe("a whole number", "Write it without quotes or a decimal point.");

    public double Number => Content switch
    {
        long whole => whole,
        double number when double.IsFinite(number) => number,
        _ => throw MustBe("a finite number", "Write it in digits, without quotes."),
    };

    /// <summary>A range such as "2-6", or a single number. A + may follow it.</summary>
    public Interval Interval
    {
        get
        {
            Match match = IntervalPattern().Match(Content is string or long ? $"{Content}" : "");
            if (!match.Success) throw MustBe("a range or a single number", "Write it as \"2-6\", or as 3.");
            int first = int.Parse(match.Groups[1].ValueSpan, provider: null);
            int last = match.Groups[2].Success ? int.Parse(match.Groups[2].ValueSpan, provider: null) : first;
            return first <= last ? new Interval(first, last) : throw MustBe("in rising order", $"Write \"{last}-{first}\".");
        }
    }

    /// <summary>The value at a key of this table, or null.</summary>
    public TomlValue? this[string key] => Table.GetValueOrDefault(key);

    public static TomlValue EmptyTable(string key, Place place) => new(key, place, new OrderedDictionary<string, TomlValue>());

    /// <summary>The table at a key, or an empty one.</summary>
    public TomlValue Section(string key) => this[key] ?? EmptyTable(Key.Length > 0 ? $"{Key}.{key}" : key, Place);

    /// <summary>The value at a key, unless it is absent or switched off by false.</summary>
    public TomlValue? IfEnabled(string key) => this[key] is { Content: not false } value ? value : null;

    /// <summary>The entries of this table that are not switched off by false.</summary>
    public KeyValuePair<string, TomlValue>[] Entries(int most, string what) =>
        Table.Where(entry => entry.Value.Content is not false).ToArray() is var entries && entries.Length <= most
            ? entries
            : throw Error(
                $"[{Key}] has {entries.Length} entries, but there can be at most {most} {what}.", "Remove some, or split the study.");

    public double NumberIn(double least, double most, string cure) =>
        Number >= least && Number <= most ? Number : throw MustBe($"from {least} to {most}", cure);

    public int YearIn(Interval years) =>
        WholeNumber >= years.First && WholeNumber <= years.Last ? (int)WholeNumber : throw MustBe($"a year in {years}", "Correct it.");

    public TomlValue Required(string key, string example) =>
        this[key] ?? throw Error($"[{Key}] has no {key}.", $"Add a line such as {key} = {example}.");

    public T Choice<T>()
        where T : struct, Enum
    {
        Dictionary<string, T> choices = Enum.GetValues<T>().ToDictionary(choice => choice.Word());
        return choices[OneOf(choices.Keys)];
    }

    public string OneOf(IReadOnlyCollection<string> choices) =>
        Content is string text && choices.Contains(text)
            ? text
            : throw Error($"{Key} cannot be {Shown()}.", Words.Suggest(Shown().Trim('"'), choices));

    /// <summary>A name that the user chose here. It may be any text that can be shown on one line.</summary>
    public string CheckName(string name) =>
        !string.IsNullOrWhiteSpace(name) && name.Length <= Limits.NameLength && !name.Any(char.IsControl)
            ? name
            : throw Error($"\"{Words.Shorten(name)}\" cannot be a name.", $"Use 1 to {Limits.NameLength} characters on one line.");

    /// <summary>This with another value laid over it: tables merge, and everything else is replaced.</summary>
    public TomlValue MergedWith(TomlValue other)
    {
        if (!IsTable || !other.IsTable) return other;
        var merged = new OrderedDictionary<string, TomlValue>(Table);
        foreach ((string key, TomlValue value) in other.Table)
        {
            merged[key] = merged.TryGetValue(key, out TomlValue? old) ? old.MergedWith(value) : value;
        }

        return this with { Content = merged };
    }

    public InputException Error(string problem, string cure) => new(Place, problem, cure);

    public InputException MustBe(string what, string cure) => Error($"{Key} is {Shown()}, but must be {what}.", cure);

    private string Shown() => Content switch
    {
        string text => $"\"{Words.Shorten(text)}\"",
        bool flag => flag ? "true" : "false",
        long or double => $"{Content}",
        _ => IsList ? "a list" : IsTable ? "a table" : "a date",
    };

    [GeneratedRegex(@"^\s*([0-9]{1,4})\s*(?:[-–]\s*([0-9]{1,4}))?\+?\s*$")]
    private static partial Regex IntervalPattern();
}
