using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>A block of survey.dat.</summary>
/// <param name="Ages">Null for an index of biomass.</param>
/// <param name="Timing">The middle of its season, as a share of the year.</param>
/// <param name="Values">Per unit of effort, by year and then by age; NaN where missing.</param>
internal sealed record Survey(string Name, Place Place, Interval Years, Interval? Ages, double Timing, double[][] Values) : IAccountable
{
    private Ledger? ledger;

    /// <summary>What was passed over or guessed at in reading it.</summary>
    private AccountEntry[] Doubts { get; init; } = [];

    private Ledger Ledger => ledger ??= new(
        Ages is { } ages ? [.. ages.Values().Select(age => $"age {age}")] : ["the index"], Years, HasValue);

    /// <summary>The value counts as used from then on.</summary>
    public double At(int column, int year)
    {
        if (!Years.Contains(year)) return double.NaN;
        Ledger.Use(column, year);
        return Values[year - Years.First][column];
    }

    public IEnumerable<AccountEntry> Account() => [.. Doubts, .. Ledger.Unused($"survey {Name}")];

    /// <summary>The cells of some years that have no value, in words; empty if there are none.</summary>
    public string Gaps(Interval years)
    {
        int[] own = [.. Years.Values().Where(years.Contains)];
        return Ages is { } ages
            ? CellText.Cells(from age in ages.Values() from year in own where !HasValue(age - ages.First, year) select (age, year))
            : CellText.Years(own.Where(year => !HasValue(0, year)));
    }

    /// <summary>A block starts at each line that starts with a letter or with #.</summary>
    public static Survey[] In(TextFile file)
    {
        IcesLine[] lines = IcesLine.AfterTitles(file);
        int[] starts = [.. Enumerable.Range(0, lines.Length).Where(i => char.IsLetter(lines[i].Text[0]) || lines[i].Text[0] == '#')];
        if (starts is not [0, ..])
        {
            throw new InputException(
                lines.FirstOrDefault()?.Place ?? new Place(file.Path),
                "the name of a survey should follow the two title lines.",
                "Start each survey with a name that begins with a letter.");
        }

        var names = new HashSet<string>();
        return [.. starts.Zip(starts.Skip(1).Append(lines.Length), (start, end) => Read(lines[start..end], names, file))];
    }

    private bool HasValue(int column, int year) => double.IsFinite(Values[year - Years.First][column]);

    private static Survey Read(IcesLine[] lines, HashSet<string> taken, TextFile file)
    {
        string title = Words.Shorten(string.Join(' ', lines[0].Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)));
        string name = title;
        for (int copy = 2; !taken.Add(name); copy++) name = $"{title} ({copy})";
        const string whatStartsOne = "In this file every line that starts with a letter or with # starts a survey, and no other does.";
        if (lines.Length < 5) throw lines[0].Error($"survey \"{name}\" ends before its data.", whatStartsOne);

        Interval years = lines[1].Years();
        double timing = lines[2].Numbers() is [_, _, >= 0 and <= 1 and var start, >= 0 and <= 1 and var end]
            ? (start + end) / 2
            : throw lines[2].Error(
                $"\"{Words.Shorten(lines[2].Text)}\" stands where the season of survey \"{name}\" should.",
                "Write 1 1 and then its start and end as shares of the year, as in 1 1 0.5 0.75.");
        Interval? ages = lines[3].Cells is ["-1", "-1"] ? null : lines[3].Range("age", 0, 999, "1 5, or -1 -1 for a biomass");
        IcesLine[] rows = lines[4..];
        if (rows.Length != years.Count)
        {
            throw rows[Math.Min(years.Count, rows.Length - 1)].Error(
                $"survey \"{name}\" has {Words.Count(rows.Length, "row")}, but {years} takes {years.Count}.",
                $"Give a row for each year, or correct line {lines[1].Place.Line}. {whatStartsOne}");
        }

        int columns = ages?.Count ?? 1;
        var block = IcesBlock.Read(rows, years, 1 + columns, $"the effort, and then {(ages is null ? "the index" : $"ages {ages}")}");
        return new Survey(name, lines[0].Place, years, ages, timing, [.. block.Numbers.Select(PerEffort)])
        {
            Doubts =
                [.. block.Unused($"survey {name}"), .. AccountEntry.Of(name.All(char.IsAscii) ? null : TextDecoder.Decode(file).Doubt)],
        };

        double[] PerEffort(double[] row, int y) => [.. row[1..(1 + columns)].Select(value => value > 0 && row[0] > 0
            ? CellRule.Index.Check(value / row[0], () => ($"per unit of effort in {years.First + y}", rows[y].Place))
            : double.NaN)];
    }
}
