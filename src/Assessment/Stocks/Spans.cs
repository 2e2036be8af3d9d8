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
        Span(stock, stock.Fleets[0].StatedYears, year => stock.Catch.InYear(year).Any(double.IsFinite));

    /// <summary>The same for the survey of an index.</summary>
    public static Interval? SurveySpan(this Stock stock, int k)
    {
        Interval survey = stock.SurveyOf(k);
        return Span(stock, stock.Indices[k].StatedYears, year => survey.Values().Any(i => stock.Indices[i].IsObserved(year)));
    }

    private static Interval? Span(Stock stock, Interval? stated, Func<int, bool> isObserved) => Interval.Around(
        Enumerable.Range(0, stock.Years.Count).Where(year => stated?.Contains(stock.Years.First + year) == true || isObserved(year)));
}
