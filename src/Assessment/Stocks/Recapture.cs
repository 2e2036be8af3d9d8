namespace ChubMackerel.Assessment.Stocks;

/// <summary>Of the fish of a year class that were tagged in one year, those found in a later scan of the catch.</summary>
/// <param name="Scanned">Single fish, as are the released.</param>
/// <param name="Kind">Of tag, from 0. Each has its own survival and dispersion.</param>
internal sealed record Recapture(int ReleaseYear, int RecaptureYear, int YearClass, double Scanned, double Released, double Found, int Kind)
{
    /// <summary>At release, counted from the stock's first. Older fish are in the last.</summary>
    public int AgeIn(Interval ages) => Math.Min(ReleaseYear - YearClass, ages.Last) - ages.First;
}

/// <param name="FishInUnit">How many fish the stock's unit of numbers is.</param>
internal sealed record Tagging(Recapture[] Rows, int Kinds, double FishInUnit)
{
    public Tagging Where(Func<Recapture, bool> keeps) => this with { Rows = [.. Rows.Where(keeps)] };
}
