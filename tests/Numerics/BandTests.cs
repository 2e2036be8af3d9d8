using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Banded;
using ChubMackerel.Numerics.Evaluation;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Numerics;

public class BandTests
{
    [Fact]
    public void Determinant_solution_and_inverse_agree_with_dense_algebra_at_any_bandwidth() =>
        Expect.ForAll(Gen.Select(Gen.Int[1, 70], Gen.Int[0, 45], Gen.Int), 250, shape =>
        {
            (int order, int width, int seed) = shape;
            var random = new Random(seed);
            Matrix<double> root =
                Matrix<double>.Build.Dense(order, order, (i, j) => i == j ? 2 : i > j && i - j <= width ? random.NextDouble() - 0.5 : 0);
            Matrix<double> dense = root * root.Transpose(), inverse = dense.Inverse();
            Vector<double> right = Vector<double>.Build.Dense(order, _ => random.NextDouble());
            (int Row, int Column)[] band =
                [.. dense.EnumerateIndexed().Where(e => Math.Abs(e.Item1 - e.Item2) <= width).Select(e => (e.Item1, e.Item2))];
            using var matrix = new BandMatrix(order, width);
            using var selected = new BandInverse(matrix);
            foreach ((int i, int j) in band) matrix[i, j] = dense[i, j];
            var x = new double[order];

            Assert.True(matrix.TryFactorise());
            matrix.Solve(right.ToArray(), x);
            selected.Update();

            Expect.Close(order * Math.Log(4), matrix.LogDeterminant(), 1e-12);
            Expect.Close(inverse * right, x, 1e-9, absolute: 1e-12);
            Expect.Close(
                band.Select(e => inverse[e.Row, e.Column]).ToArray(),
                band.Select(e => selected[e.Row, e.Column]).ToArray(),
                1e-9,
                absolute: 1e-12);

            Matrix<double> eight = Matrix<double>.Build.Dense(order, Packs.Lanes, (_, _) => random.NextDouble());
            Vector512<double>[] whole = [.. eight.ToRowArrays().Select(row => Vector512.Create<double>(row))], half = [.. whole];
            matrix.Solve(whole);
            matrix.HalfSolve(half);
            Expect.Close((inverse * eight).ToRowMajorArray(), Rows(whole).ToRowMajorArray(), 1e-9, absolute: 1e-12);
            Expect.Close(
                eight.TransposeThisAndMultiply(inverse * eight).ToRowMajorArray(),
                Rows(half).TransposeThisAndMultiply(Rows(half)).ToRowMajorArray(),
                1e-9,
                absolute: 1e-12);

            static Matrix<double> Rows(Vector512<double>[] packs) =>
                Matrix<double>.Build.Dense(packs.Length, Packs.Lanes, (i, lane) => packs[i][lane]);
        });

    [Theory, InlineData(2.0), InlineData(1.0), InlineData(double.NaN)]
    public void An_indefinite_singular_or_undefined_matrix_is_not_factorised(double offDiagonal)
    {
        using var matrix = new BandMatrix(2, 1);
        (matrix[0, 0], matrix[1, 1], matrix[1, 0]) = (1, 1, offDiagonal);

        Assert.False(matrix.TryFactorise());
    }
}
