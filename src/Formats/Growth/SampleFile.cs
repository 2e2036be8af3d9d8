using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Growth;

/// <summary>A user's sample of length at age, with its fits and what the user should be told of them.</summary>
/// <param name="Lines">That of each fish.</param>
/// <param name="IncompleteLines">Those left out for a missing value.</param>
internal sealed record SampleFile(
    string Path, GrowthAnalysis Growth, bool HeaderHasUnit, int[] Lines, int[] IncompleteLines, string[] UnreadColumns)
{
    /// <summary>Of a million normal errors, none is likely to be so many SDs from 0.</summary>
    private const double OutlierSds = 6;

    private string[]? warningsOnFish;

    /// <summary>How the file was read, in words.</summary>
    public string Form { get; init; } = "";

    /// <summary>What was passed over or guessed at in reading it.</summary>
    public string[] Doubts { get; init; } = [];

    /// <inheritdoc cref="Tables.Sheet.SheetNames"/>
    public string[] SheetNames { get; init; } = [];

    public string Name => Words.Shorten(System.IO.Path.GetFileName(Path));

    /// <summary>The doubts about the data, which bear on every fit.</summary>
    public string[] WarningsOnFish => warningsOnFish ??= [.. DoubtsAboutFish()];

    public static string LinesText(IReadOnlyCollection<int> lines) => $"line{(lines.Count > 1 ? "s" : "")} {Words.List(lines, most: 10)}";

    /// <summary>How it was read, in a line.</summary>
    public string Describe() =>
        $"{Growth.All.Count:N0} fish of ages {Range(Growth.All.Ages)} and lengths {Range(Growth.All.Lengths)} {Growth.Unit.Word()} "
        + $"(mean {Words.Round(Growth.All.MeanLength)}); "
        + (Growth.YearClasses is [var first, ..] all ? $"year classes {first.Year} to {all[^1].Year}" : "no year_class column")
        + (UnreadColumns.Length > 0 ? $"; columns not read: {Words.List([.. UnreadColumns.Select(Words.Shorten)])}" : "");

    /// <summary>The doubts about the data and about all three fits.</summary>
    public IEnumerable<string> Warnings() =>
    [
        .. WarningsOnFish,
        .. WarningsOn(GrowthKind.Pooled),
        .. Growth.YearClasses.SelectMany((each, y) => DoubtsAbout(Growth.ByYearClass[y], $"curve of year class {each.Year}")),
        .. WarningsOn(GrowthKind.RandomEffects),
    ];

    public IEnumerable<string> WarningsOn(GrowthKind kind) =>
    [
        .. DoubtsAbout(Growth[kind], $"{kind.Word()} curve"),
        .. kind == GrowthKind.Pooled ? DoubtsAboutPooling() : [],
        .. (Growth[kind].Fit?.YearClassSds ?? []).Zip(["L∞", "K", "t0"]).Where(pair => pair.First.Value == 0)
            .Select(pair => $"The SD of {pair.Second} between year classes is estimated as 0, and is treated as known."),
    ];

    private static string Range((double Least, double Most) range) => $"{Words.Round(range.Least)} to {Words.Round(range.Most)}";

    private static IEnumerable<string> DoubtsAbout(GrowthOutcome outcome, string curve) =>
        outcome.Fit is not { } fit ? [$"There is no {curve}: {outcome.Failure}."]
        : fit.Estimate.IsPoorlyDetermined ? [$"The {curve} is poorly determined: L∞ or K is uncertain by more than a factor of 2."]
        : [];

    /// <summary>Where year classes differ and are sampled at different ages, one curve through all the fish can be unlike any.</summary>
    private IEnumerable<string> DoubtsAboutPooling() =>
        (Growth.Pooled.Fit?.Curve.K, Growth.RandomEffects.Fit?.Estimate.K) is ({ } k, { } mean) && (k < mean.Lower || k > mean.Upper)
            ? [$"The pooled K, {Words.Round(k)}, is outside the interval of the random-effects K, {Words.Round(mean.Lower)} to "
                + $"{Words.Round(mean.Upper)}. Differences between year classes may bias the pooled curve, and M with it."]
            : [];

    private IEnumerable<string> DoubtsAboutFish()
    {
        Fish[] fish = Growth.All.Fish;
        AccountEntry[] unread = AccountEntry.Unused(Name, [.. UnreadColumns.Select(name => $"column \"{Words.Shorten(name)}\"")]);
        foreach (string notice in Doubts.Concat(AccountEntry.Notices(unread))) yield return notice;
        if (IncompleteLines.Length > 0) yield return $"A missing value leaves out {LinesText(IncompleteLines)} of {Name}.";
        if (fish.All(one => double.IsInteger(one.Age)))
        {
            yield return $"The ages in {Name} are whole numbers, and are taken as exact. If the fish were caught later in the year, "
                + "add that fraction to each age: otherwise t0 is too low, and so is M at age.";
        }

        if (Growth.Pooled.Fit is not { } fit) yield break;
        if (LifeHistoryReader.DoubtAboutUnit(Growth.Unit.ToCentimetres(fit.Curve.Linf)) is { } doubt) yield return doubt;
        int[] far =
            [.. Lines.Where((_, i) => Math.Abs(fish[i].Length - fit.Curve.LengthAt(fish[i].Age)) > OutlierSds * fit.ResidualSd.Value)];
        if (far.Length > 0)
        {
            yield return $"Check {LinesText(far)} of {Name}, where the length is more than {OutlierSds} SDs from the pooled curve. "
                + "Such fish are kept in the fits.";
        }
    }
}
