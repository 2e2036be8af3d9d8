namespace ChubMackerel.Numerics.Optimisation;

/// <summary>Searches along one variable of a function that has kinks, several minima, or a flat one.</summary>
internal static class RoughSearch
{
    private const int Valleys = 3, Finer = 5, Sections = 50;

    /// <summary>A function is level if it rises by less than the first over more than the second.</summary>
    private const double Level = 1e-10, Wide = 2e-3;

    /// <summary>Scans a rising grid, which should hold any known kinks, and then the surroundings of its lowest few valleys.</summary>
    public static double Minimum(Func<double, double> f, double[] grid)
    {
        double[] values = Array.ConvertAll(grid, x => f(x));
        int last = grid.Length - 1;
        return Enumerable.Range(0, grid.Length)
            .Where(i => (i == 0 || !(values[i] >= values[i - 1])) && (i == last || !(values[i] > values[i + 1])))
            .OrderBy(i => values[i]).Take(Valleys)
            .Select(i => LineSearch.Minimum(f, Around(i), Sections))
            .MinBy(f);

        double[] Around(int i) =>
        [
            .. from cell in Enumerable.Range(i - 2, 4)
               where cell >= 0 && cell < last
               from step in Enumerable.Range(0, Finer)
               select double.Lerp(grid[cell], grid[cell + 1], (double)step / Finer),
            grid[Math.Min(i + 2, last)],
        ];
    }

    /// <summary>The ends of the level stretch about a minimum, within some bounds. There are none if it is not level.</summary>
    public static double[] FlatAbout(Func<double, double> f, double minimum, double lowest, double highest)
    {
        double ceiling = f(minimum) + Level;
        double[] ends = [End(lowest), End(highest)];
        return ends[1] - ends[0] > Wide ? ends : [];

        double End(double outside)
        {
            if (f(outside) <= ceiling) return outside;
            double inside = minimum;
            for (int step = 0; step < 40; step++)
            {
                double middle = (inside + outside) / 2;
                (inside, outside) = f(middle) <= ceiling ? (middle, outside) : (inside, middle);
            }

            return inside;
        }
    }
}
