namespace ChubMackerel.Assessment.Stocks;

/// <summary>A value for each age and year, both counted from 0. NaN marks a missing one.</summary>
/// <param name="Values">The youngest age's years, then the next age's, and so on.</param>
internal sealed record AgeYearTable(int Ages, int Years, double[] Values)
{
    public double this[int age, int year] => Values[age * Years + year];

    public static AgeYearTable From(int ages, int years, Func<int, int, double> valueAt)
    {
        var values = new double[ages * years];
        for (int age = 0; age < ages; age++)
        {
            for (int year = 0; year < years; year++) values[age * years + year] = valueAt(age, year);
        }

        return new AgeYearTable(ages, years, values);
    }

    public static AgeYearTable Sum(AgeYearTable[] tables) => tables.Aggregate((sum, next) => sum.Zip(next, (a, b) => a + b));

    public AgeYearTable Map(Func<double, double> change) => this with { Values = [.. Values.Select(change)] };

    public AgeYearTable Zip(AgeYearTable other, Func<double, double, double> combine) =>
        this with { Values = [.. Values.Zip(other.Values, combine)] };

    public double[] AtAge(int age) => Values[(age * Years)..((age + 1) * Years)];

    public AgeYearTable FirstYears(int count) => From(Ages, count, (age, year) => this[age, year]);

    /// <summary>At each age.</summary>
    public double[] MeanOver(Interval years)
    {
        var means = new double[Ages];
        for (int age = 0; age < Ages; age++)
        {
            for (int year = years.First; year <= years.Last; year++) means[age] += this[age, year];
            means[age] /= years.Count;
        }

        return means;
    }

    public IEnumerable<double[]> Rows() => Enumerable.Range(0, Ages).Select(AtAge);

    public IEnumerable<double> InYear(int year) => Enumerable.Range(0, Ages).Select(age => this[age, year]);
}
