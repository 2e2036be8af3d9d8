namespace ChubMackerel.Numerics.Optimisation;

/// <summary>Searches along one variable. Each scans a grid first, so that it does not depend on a start.</summary>
internal static class LineSearch
{
    public static double[] Grid(double from, double to, int points) =>
        [.. Enumerable.Range(0, points).Select(i => from + (to - from) * i / (points - 1))];

    /// <summary>The best point of a rising grid, refined between its neighbours by golden sections. It may be an end of the grid.</summary>
    public static double Minimum(Func<double, double> f, double[] grid, int sections = 45)
    {
        const double golden = 0.3819660112501051;
        (double lowest, int best) = grid.Select((x, i) => (Value: f(x), i)).MinBy(p => double.IsNaN(p.Value) ? double.MaxValue : p.Value);
        (double left, double middle, double right) = (grid[Math.Max(best - 1, 0)], grid[best], grid[Math.Min(best + 1, grid.Length - 1)]);
        for (int step = 0; step < sections; step++)
        {
            double x = right - middle > middle - left ? middle + golden * (right - middle) : middle - golden * (middle - left);
            double value = f(x);
            if (value < lowest) (left, middle, right, lowest) = x > middle ? (middle, x, right, value) : (left, x, middle, value);
            else (left, right) = x > middle ? (left, x) : (x, right);
        }

        return middle;
    }

    /// <summary>
    /// Where a function that is positive at the start of a rising grid first falls to 0; NaN if it is not, or never does. The function
    /// must be of size 1 or so. The root is refined by false position, halving the value of an end that stays put (the Illinois rule).
    /// </summary>
    public static double FirstFall(Func<double, double> f, double[] grid)
    {
        int i = Array.FindIndex(grid, x => !(f(x) > 0));
        if (i <= 0) return double.NaN;
        (double kept, double atKept, double latest, double atLatest) = (grid[i - 1], f(grid[i - 1]), grid[i], f(grid[i]));
        for (int step = 0; step < 60 && Math.Abs(atLatest) > 1e-11; step++)
        {
            double x = latest - atLatest * (latest - kept) / (atLatest - atKept), value = f(x);
            (kept, atKept, latest, atLatest) = value * atLatest < 0 ? (latest, atLatest, x, value) : (kept, atKept / 2, x, value);
        }

        return double.IsNaN(atLatest) ? double.NaN : latest;
    }
}
