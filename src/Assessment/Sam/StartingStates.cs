using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>A first guess at numbers and F from the catches alone, by a rough cohort analysis. It scales with the catch's units.</summary>
internal static class StartingStates
{
    private const double FirstGuessAtF = 0.4;

    public static (AgeYearTable Numbers, AgeYearTable F) From(Stock stock)
    {
        int ages = stock.Ages.Count, years = stock.Years.Count, oldest = ages - 2;

        // The trace of catch in a closed year says nothing of the numbers, only of F.
        double[][] catches = [.. stock.Catch.Rows().Select(row => FillGaps([.. row.Select((c, y) => stock.IsClosed(y) ? double.NaN : c)]))];
        int[] caught = [.. Enumerable.Range(0, ages).Where(age => !double.IsNaN(catches[age][0]))];
        foreach (int age in Enumerable.Range(0, ages).Except(caught))
        {
            // An age that is never caught is given a little of the catch of the nearest that is.
            int nearest = caught.MinBy(other => Math.Abs(other - age));
            catches[age] = [.. catches[nearest].Select(c => c * (age < nearest ? 0.01 : 0.5))];
        }

        var n = new double[ages, years];
        var f = new double[ages, years];

        // Each pass takes the F that cohort analysis must assume, in the last year and at the oldest ages, from the pass before.
        for (int pass = 0; pass < 4; pass++)
        {
            for (int year = years - 1; year >= 0; year--)
            {
                for (int age = ages - 1; age >= 0; age--)
                {
                    double m = stock.NaturalMortality[age, year], c = catches[age][year];
                    if (age < oldest && year < years - 1)
                    {
                        n[age, year] = n[age + 1, year + 1] * Math.Exp(m) + c * Math.Exp(m / 2); // Pope's approximation
                        f[age, year] = Math.Max(Math.Log(n[age, year] / n[age + 1, year + 1]) - m, 1e-8);
                    }
                    else
                    {
                        f[age, year] = pass == 0 ? FirstGuessAtF : AssumedF(age, year);
                        n[age, year] = c / Baranov.Catch(n: 1, f[age, year], m);
                    }
                }
            }
        }

        return (AgeYearTable.From(ages, years, (age, year) => n[age, year]), AgeYearTable.From(ages, years, StartingF));

        double StartingF(int age, int year) =>
            stock.IsClosed(year) && stock.Catch[age, year] > 0 ? Math.Min(stock.Catch[age, year] / n[age, year], 1) : f[age, year];

        double AssumedF(int age, int year) =>
            age < oldest ? Math.Min(Enumerable.Range(1, Math.Min(5, year)).Average(back => f[age, year - back]), 1.5)
            : oldest > 1 ? Math.Clamp(Math.Sqrt(FirstGuessAtF * f[oldest - 1, year]), 0.1, 1.5)
            : FirstGuessAtF;
    }

    /// <summary>F is shared among the fleets as their catches are, and modelled biology starts at its tables.</summary>
    public static FurtherStates Further(Stock stock, SamStructure structure, AgeYearTable f)
    {
        AgeYearTable[] catches = structure.Fleets.Length == 1 ? [] : [.. structure.Fleets.Select(Catches)];
        AgeYearTable? perCatch = catches is [] ? null : f.Zip(AgeYearTable.Sum(catches), (rate, total) => total > 0 ? rate / total : 0);
        return new(
            [.. catches.Select(own => own.Zip(perCatch!, (caught, rate) => caught * rate))],
            [
                .. structure.Fields.Select(field => new TrueTable(
                    field.Table, stock.TableOf(field.Table).Map(value => field.IsShare ? Math.Clamp(value, 1e-3, 1 - 1e-3) : value))),
            ]);

        // An age that a fleet fishes but never reports has the geometric mean of its other ages.
        AgeYearTable Catches(FleetStructure fleet, int number)
        {
            AgeYearTable caught = stock.Fleets[number].Positive;
            double typical = Math.Exp(caught.Values.Where(double.IsFinite).DefaultIfEmpty(1).Average(value => Math.Log(value)));
            (double[][] rows, bool[] idle) = ([.. caught.Rows().Select(FillGaps)], stock.IdleYears(number));
            return AgeYearTable.From(f.Ages, f.Years, (age, year) => !fleet.IsFished(age) ? 0
                : (double.IsNaN(rows[age][year]) ? typical : rows[age][year]) * (idle[year] ? SamSimulator.Trace : 1));
        }
    }

    /// <summary>A missing catch becomes the geometric mean of the nearest observed ones before and after it.</summary>
    private static double[] FillGaps(double[] series) =>
    [
        .. series.Select((value, year) =>
        {
            if (!double.IsNaN(value)) return value;
            double before = series.Take(year).LastOrDefault(double.IsFinite, double.NaN);
            double after = series.Skip(year).FirstOrDefault(double.IsFinite, double.NaN);
            return double.IsNaN(before) ? after : double.IsNaN(after) ? before : Math.Sqrt(before) * Math.Sqrt(after);
        }),
    ];
}
