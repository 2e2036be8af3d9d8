using System.Diagnostics;

namespace ChubMackerel.Silo.Cluster;

/// <summary>
/// Asks a lone question at once, and those that follow it within a few milliseconds as one. Waking Redis costs it more than a command does.
/// </summary>
/// <param name="askAll">Gives the answers in the order of the questions.</param>
internal sealed class Gathering<TQuestion, TAnswer>(Func<TQuestion[], Task<TAnswer[]>> askAll)
{
    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(10);

    private readonly List<TQuestion> questions = [];
    private Task<TAnswer[]>? answers;
    private long askedAt;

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
        if (Stopwatch.GetElapsedTime(Volatile.Read(ref askedAt)) < Spacing) await Task.Delay(Spacing);
        TQuestion[] gathered;
        lock (questions)
        {
            (gathered, answers, askedAt) = ([.. questions], null, Stopwatch.GetTimestamp());
            questions.Clear();
        }

        return await askAll(gathered);
    }
}
