using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Assessment;

/// <summary>A series of observations, and its prediction in one year.</summary>
internal sealed record PlainCell(double[] Values, double Median, Func<double> Sd, bool GapsAreStates);

/// <summary>The errors of a fleet or a survey, for <see cref="PlainSam"/>.</summary>
/// <param name="Stated">By year, whether its file has a row.</param>
/// <param name="Correlation">Of a cell and a later one.</param>
internal sealed record PlainSource(PlainCell[] Cells, ErrorForm Form, bool[] Stated, Func<int, int, double> Correlation)
{
    public Func<int, bool> IsIdle { get; init; } = _ => false;

    public Func<double> TotalSd { get; init; }

    /// <summary>States that nothing depends on are standard normal.</summary>
    public static double Unused(IEnumerable<double> states) => -states.Sum(state => Normal.PDFLn(0, 1, state));

    /// <param name="covariance">Of an element and one that is not earlier.</param>
    /// <param name="heavy">The share of Student's t in each element of L⁻¹x.</param>
    public static double Multivariate(double[] x, Func<int, int, double> covariance, double heavy)
    {
        if (x.Length == 1 && heavy == 0) return -Normal.PDFLn(0, Math.Sqrt(covariance(0, 0)), x[0]);
        Matrix<double> l =
            Matrix<double>.Build.Dense(x.Length, x.Length, (i, j) => covariance(Math.Min(i, j), Math.Max(i, j))).Cholesky().Factor;
        return l.Diagonal().Sum(Math.Log) - l.Solve(Vector<double>.Build.Dense(x))
            .Sum(z => heavy == 0 ? Normal.PDFLn(0, 1, z) : Math.Log((1 - heavy) * Normal.PDF(0, 1, z) + heavy * StudentT.PDF(0, 1, 3, z)));
    }

    /// <summary>It takes the covariance's submatrix of the cells that have a value, or a state in place of one.</summary>
    public double Density(int y, Queue<double> missing)
    {
        int[] rows = [.. Enumerable.Range(0, Stated.Length).Where(year => Stated[year] || Cells.Any(cell => cell.Values[year] > 0))];
        (double sum, double[] errors) = (0, [.. Cells.Select(cell => Math.Log(cell.Values[y] / cell.Median))]);
        foreach ((int i, PlainCell cell) in Cells.Index()
            .Where(one => one.Item.GapsAreStates || Form.IsLogisticNormal || Form.HeavyShare > 0))
        {
            bool IsGap(int year) => rows is [var first, ..] && year >= first && year <= rows[^1] && double.IsNaN(cell.Values[year]);
            if (IsGap(y) && !IsIdle(y)) errors[i] = missing.Dequeue();
            else if (Enumerable.Range(0, Stated.Length).Any(IsGap)) sum += Unused([missing.Dequeue()]);
        }

        int[] seen = [.. Enumerable.Range(0, Cells.Length).Where(i => !double.IsNaN(errors[i]))];
        if (seen is []) return sum;
        if (Form.IsLogisticNormal)
        {
            double total = Math.Log(seen.Sum(i => Cells[i].Median * Math.Exp(errors[i])) / Cells.Sum(cell => cell.Median));
            (sum, errors, seen) = (sum - Normal.PDFLn(0, TotalSd(), total), [.. errors.Select(error => error - errors[^1])], seen[..^1]);
        }

        double[] sd = [.. seen.Select(i => Cells[i].Sd())];
        return sum + Multivariate(
            [.. seen.Select(i => errors[i])], (i, j) => sd[i] * sd[j] * (i == j ? 1 : Correlation(seen[i], seen[j])), Form.HeavyShare);
    }
}
