namespace ChubMackerel.Silo.Cluster;

/// <summary>Gathers the questions of a few milliseconds, and asks them as one. Waking Redis costs it more than a command does.</summary>
/// <param name="askAll">Gives the answers in the order of the questions.</param>
internal sealed class Gathering<TQuestion, TAnswer>(Func<TQuestion[], Task<TAnswer[]>> askAll)
{
    private static readonly TimeSpan Wait = TimeSpan.FromMilliseconds(10);

    private readonly List<TQuestion> questions = [];
    private Task<TAnswer[]>? answers;

    public async Task<TAnswer> AskAsync(TQuestion question)
    {
        (Task<TAnswer[]> all, int place) = Join(question);
        return (await all)[place];
    }

    private (Task<TAnswer[]> Answers, int Place) Join(TQuestion question)
    {
        lock (questions)
        {
            questions.Add(question);
            return (answers ??= Task.Run(AskSoonAsync), questions.Count - 1);
        }
    }

    private async Task<TAnswer[]> AskSoonAsync()
    {
        await Task.Delay(Wait);
        TQuestion[] gathered;
        lock (questions)
        {
            (gathered, answers) = ([.. questions], null);
            questions.Clear();
        }

        return await askAll(gathered);
    }
}
