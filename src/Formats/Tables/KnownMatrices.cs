using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Text;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Formats.Tables;

/// <summary>A covariance or correlation matrix for each year, over the series of one fleet or survey.</summary>
/// <param name="Entry">By two series, the second not the later, and year, all counted from 0. NaN where it is not known.</param>
/// <param name="PlaceOf">Where a year's matrix stands.</param>
internal sealed record KnownMatrices(Func<int, int, int, double> Entry, Func<int, Place> PlaceOf)
{
    /// <summary>For each series, its correlation with each earlier one, by year. A year that lacks an entry has none.</summary>
    /// <param name="counts">Whether a series needs entries in a year. Those of the others are 0.</param>
    public double[][][] Correlations(int series, Interval years, Func<int, int, bool> counts)
    {
        Matrix<double>?[] byYear = [.. Enumerable.Range(0, years.Count).Select(InYear)];
        return
        [
            .. Enumerable.Range(0, series)
                .Select(i => Enumerable.Range(0, i).Select(j => Array.ConvertAll(byYear, matrix => matrix?[i, j] ?? double.NaN)).ToArray()),
        ];

        Matrix<double>? InYear(int year)
        {
            if (!Enumerable.Range(0, series).Any(i => counts(i, year))) return null;
            Matrix<double> given = Matrix<double>.Build.Dense(series, series, (i, j) =>
                counts(i, year) && counts(j, year) ? Entry(Math.Max(i, j), Math.Min(i, j), year) : i == j ? 1 : 0);
            if (given.Exists(double.IsNaN)) return null;
            Matrix<double> scaled = given.MapIndexed((i, j, value) => value / Math.Sqrt(given[i, i] * given[j, j]));
            return given.Diagonal().Minimum() > 0 && scaled.ForAll(double.IsFinite)
                && scaled.Evd(Symmetricity.Symmetric).EigenValues[0].Real > 1e-10
                ? scaled
                : throw new InputException(
                    PlaceOf(year),
                    $"the matrix of {years.First + year} is not positive definite, so it is that of no errors.",
                    "Check its entries, and give them with more digits.");
        }
    }
}
