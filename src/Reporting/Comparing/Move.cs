namespace ChubMackerel.Reporting.Comparing;

/// <summary>A result in two runs, in the first one's units. NaN where a run lacks it.</summary>
/// <param name="Quantity">Its name in results.json.</param>
internal sealed record Move(string Quantity, double A, double B)
{
    /// <summary>Or the procedure of a closed loop.</summary>
    public string? Policy { get; init; }

    public double? Year { get; init; }

    /// <summary>The SSB that a probability or a risk is measured against, in each run.</summary>
    public Move? Level { get; init; }

    /// <summary>Why the two are not the same quantity, if they are not. They then have no difference.</summary>
    public string? Unlike { get; init; }

    public double Difference => Unlike is null ? B - A : double.NaN;

    /// <summary>B / A − 1.</summary>
    public double Relative => Unlike is not null ? double.NaN : A == B ? 0 : B / A - 1;

    public bool Exists => !double.IsNaN(A) || !double.IsNaN(B);

    /// <summary>By more than a change of units would leave of twelve digits.</summary>
    public bool HasMoved => double.IsNaN(A) != double.IsNaN(B) || Math.Abs(B - A) > 1e-10 * Math.Abs(A) || (Exists && Unlike is not null);

    /// <summary>A series in each year that either run has.</summary>
    public static Move[] ByYear(string quantity, double[] yearsA, double[] a, double[] yearsB, double[] b)
    {
        return
        [
            .. yearsA.Union(yearsB).Order().Select(year => new Move(quantity, At(a, yearsA, year), At(b, yearsB, year)) { Year = year }),
        ];

        static double At(double[] values, double[] years, double year) =>
            Array.IndexOf(years, year) is >= 0 and var i && i < values.Length ? values[i] : double.NaN;
    }
}
