namespace ChubMackerel.Assessment.Stocks;

/// <summary>The sources of a stock's observations: its catch and its surveys. A survey is one index, or a run of them by age.</summary>
internal static class Spans
{
    /// <summary>The positions of each survey's indices.</summary>
    public static Interval[] Surveys(this Stock stock) =>
        [.. Enumerable.Range(0, stock.Indices.Length).Where(k => !stock.Indices[k].ContinuesSurvey).Select(stock.SurveyOf)];

    public static Interval SurveyOf(this Stock stock, int k)
    {
        (int first, int last) = (k, k);
        while (stock.Indices[first].ContinuesSurvey) first--;
        while (last + 1 < stock.Indices.Length && stock.Indices[last + 1].ContinuesSurvey) last++;
        return new Interval(first, last);
    }

    /// <summary>From the first to the last year, counted from 0, that the catch has a value or a row for; null if there is none.</summary>
    public static Interval? CatchSpan(this Stock stock) =>
        Interval.Around(stock.Fleets.Select((_, f) => stock.FleetSpan(f)).OfType<Interval>().SelectMany(span => span.Values()));

    /// <summary>The same for one fleet.</summary>
    public static Interval? FleetSpan(this Stock stock, int f) =>
        Span(stock, stock.Fleets[f].StatedYears, year => stock.Fleets[f].Positive.InYear(year).Any(double.IsFinite));

    /// <summary>By year, whether a fleet did not fish. After the last catch it stays as it was then.</summary>
    public static bool[] IdleYears(this Stock stock, int f)
    {
        Fleet fleet = stock.Fleets[f];
        if (!fleet.ZerosAreIdle) return new bool[stock.Years.Count];
        int last = stock.LastCatchYear - stock.Years.First;
        return [.. Enumerable.Range(0, stock.Years.Count).Select(year => fleet.Reported.InYear(Math.Min(year, last)).Max() == 0)];
    }

    /// <summary>As <see cref="CatchSpan"/>, for the survey of an index.</summary>
    public static Interval? SurveySpan(this Stock stock, int k)
    {
        Interval survey = stock.SurveyOf(k);
        return Span(stock, stock.Indices[k].StatedYears, year => survey.Values().Any(i => stock.Indices[i].IsObserved(year)));
    }

    private static Interval? Span(Stock stock, Interval? stated, Func<int, bool> isObserved) => Interval.Around(
        Enumerable.Range(0, stock.Years.Count).Where(year => stated?.Contains(stock.Years.First + year) == true || isObserved(year)));
}
