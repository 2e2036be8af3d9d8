namespace ChubMackerel.Formats.Text;

/// <summary>A notice about an input.</summary>
/// <param name="Text">A sentence, or else what is not used in <paramref name="UnusedIn"/>.</param>
internal sealed record AccountEntry(string Text, string? UnusedIn = null)
{
    /// <summary>An entry for each sentence that there is.</summary>
    public static IEnumerable<AccountEntry> Of(params IEnumerable<string?> sentences) =>
        sentences.OfType<string>().Select(sentence => new AccountEntry(sentence));

    /// <summary>One entry that lists what is not used in a place, or none if the list is empty.</summary>
    public static AccountEntry[] Unused(string place, IReadOnlyCollection<string> parts) =>
        parts.Count > 0 ? [new(Words.List(parts, most: 20), UnusedIn: place)] : [];

    /// <summary>Places that leave the same thing unused share a notice.</summary>
    public static IEnumerable<string> Notices(IEnumerable<AccountEntry> entries) =>
        entries.Distinct().GroupBy(entry => entry.Text, entry => entry.UnusedIn).Select(alike =>
            alike.First() is null ? alike.Key : $"Not used in {Words.List([.. alike], most: 20)}: {alike.Key}.");
}

/// <summary>A file or folder that can say what of it was passed over, guessed at or never asked for.</summary>
internal interface IAccountable
{
    /// <summary>To be called once every scenario has been read.</summary>
    IEnumerable<AccountEntry> Account();
}

/// <summary>The one account of what was read. A scenario gets the notices of each input that it draws on.</summary>
/// <remarks>A value counts as used if any scenario of the study uses it, so nothing can be said until all have been read once.</remarks>
internal sealed class InputAccount
{
    private readonly Dictionary<IAccountable, AccountEntry[]> settled = new(ReferenceEqualityComparer.Instance);
    private readonly List<IAccountable> drawnOn = [];

    public void DrawOn(IAccountable input) => drawnOn.Add(input);

    /// <summary>The inputs that were drawn on since the last call.</summary>
    public IAccountable[] TakeDrawnOn()
    {
        IAccountable[] inputs = [.. drawnOn];
        drawnOn.Clear();
        return inputs;
    }

    /// <summary>To be called once every scenario has been read.</summary>
    public IEnumerable<string> NoticesOf(IAccountable[] inputs) => AccountEntry.Notices(inputs.SelectMany(EntriesOf));

    private AccountEntry[] EntriesOf(IAccountable input) =>
        settled.TryGetValue(input, out AccountEntry[]? known) ? known : settled[input] = [.. input.Account()];
}
