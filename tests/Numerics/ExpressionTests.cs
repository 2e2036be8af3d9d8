using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Laplace;
using CsCheck;

namespace ChubMackerel.Tests.Numerics;

public class ExpressionTests
{
    [Fact]
    public void Equal_subexpressions_are_one_node_and_zeros_and_ones_fold()
    {
        var graph = new ExpressionGraph();
        Expr x = graph.NewInput(Variation.Varying), y = graph.NewInput(Variation.Varying);

        Assert.Equal(Expr.Exp(x + y), Expr.Exp(y + x));
        Assert.Equal(x - y, -(y - x));
        Assert.Equal(x, 1 * x + 0 * y);
        Assert.Equal(x, Expr.Log(Expr.Exp(x)));
        Assert.True(Derivatives.Gradient(Expr.Exp(x), [y])[0].Is(0));
    }

    [Fact]
    public void A_compiled_random_expression_has_the_plain_value_and_the_numerical_gradient() => Expect.ForAll(Gen.Int, 400, seed =>
    {
        double[] u = [0.3, -0.7, 1.1];
        const double theta = 0.4, step = 1e-6;
        var trace = new ModelTrace<int>(statesPerBlock: 3, parameters: 1);
        var model = new CompiledModel(trace, Build(seed, [trace.State(0), trace.State(1), trace.State(2), trace.Parameters[0]]), [], []);
        using var density = new JointDensity(model, trace.DataReader()(0, 1));
        density.SetParameters([theta]);
        var gradient = new double[3];

        Expect.Close(Plain(0, 0), density.Evaluate(u, gradient), 1e-11, absolute: 1e-12);
        Expect.Close(
            Enumerable.Range(0, 3).Select(i => (Plain(i, step) - Plain(i, -step)) / (2 * step)),
            gradient,
            1e-6,
            absolute: 1e-7 * (1 + Math.Abs(Plain(0, 0))));

        double Plain(int moved, double by) => Build(seed, [.. u.Select((x, i) => new Expr(i == moved ? x + by : x)), theta]).Value;
    });

    private static Expr Build(int seed, List<Expr> pool)
    {
        var random = new Random(seed);
        pool.AddRange([0, 1, -2, 0.5]);
        for (int i = 0; i < 25; i++)
        {
            Expr a = pool[random.Next(pool.Count)], b = pool[random.Next(pool.Count)];
            pool.Add(random.Next(8) switch
            {
                0 => a + b,
                1 => a - b,
                2 or 3 => a * b,
                4 => -a,
                5 => a / -(1 + b * b),
                6 => Expr.Exp(a / (1 + a * a)),
                _ => Expr.Log(1 + a * a),
            });
        }

        return Expr.Sum(pool.TakeLast(6));
    }
}
