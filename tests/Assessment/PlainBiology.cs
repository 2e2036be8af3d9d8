using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Assessment;

/// <summary>A table of modelled biology, for <see cref="PlainSam"/>, with its whole precision matrix.</summary>
internal static class PlainBiology
{
    /// <summary>Q, whose cells run by year and then age.</summary>
    /// <param name="phi">At an age, along a cohort, and once more in the plus group.</param>
    public static Matrix<double> Precision(int ages, int rows, double[] phi)
    {
        var q = Matrix<double>.Build.DenseIdentity(ages * rows);
        for (int i = 0; i < ages * (rows - 1); i++)
        {
            bool isLast = i % ages == ages - 1;
            Join(i, i + ages, phi[0]);
            Join(i, i + ages + (isLast ? 0 : 1), isLast ? phi.ElementAtOrDefault(2) : phi[1]);
        }

        return q;

        void Join(int i, int j, double weight) =>
            (q[i, i], q[j, j], q[i, j], q[j, i]) = (q[i, i] + weight, q[j, j] + weight, q[i, j] - weight, q[j, i] - weight);
    }

    /// <param name="x">By age and year.</param>
    public static double Density(Stock stock, BiologyModel model, Func<Parameter, double> theta, int rows, Func<int, int, double> x)
    {
        int ages = stock.Ages.Count;
        Matrix<double> q =
            Precision(ages, rows, [.. Enumerable.Range(0, model.LinksPlusGroup ? 3 : 2).Select(k => Own(ParameterKind.BiologyLink, k))]);
        Vector<double> about = Vector<double>.Build.Dense(ages * rows, i => x(i % ages, i / ages) - Mean(i % ages));
        double sd = Own(ParameterKind.BiologySd, 0);
        return about * (q * about) / (2 * sd * sd) + about.Count * Math.Log(sd * Math.Sqrt(2 * Math.PI)) - q.Cholesky().DeterminantLn / 2
            + Enumerable.Range(0, ages * (rows - 10)).Sum(i => Observed(i % ages, i / ages));

        double Own(ParameterKind kind, int position) => theta(new(kind, position, (int)model.Table));

        double AtAge(ParameterKind kind, Interval[] groups, int a) =>
            Own(kind, Array.FindIndex(groups, g => g.Contains(stock.Ages.First + a)));

        double Mean(int a) => AtAge(ParameterKind.BiologyMean, model.MeanAges, a);

        double Observed(int a, int y)
        {
            if (stock.BiologyGaps.Contains(new(model.Table, a, stock.Years.First + y))) return 0;
            double value = stock.TableOf(model.Table)[a, y];
            if (model.Table != BiologyTable.Maturity)
            {
                return -Normal.PDFLn(x(a, y), AtAge(ParameterKind.BiologyError, model.SdAges, a), Math.Log(value));
            }
            (double p, double k) = (1 / (1 + Math.Exp(-x(a, y))), Own(ParameterKind.MaturityPrecision, 0));
            return -Beta.PDFLn(p * k, (1 - p) * k, 0.5 + (1 - 1e-6) * (value - 0.5));
        }
    }
}
