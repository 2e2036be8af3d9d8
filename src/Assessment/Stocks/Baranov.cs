using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Stocks;

internal static class Baranov
{
    /// <summary>Baranov catch in numbers, C = F/Z · (1 − exp(−Z)) · N with Z = F + M, on the log scale (equation 7).</summary>
    public static Expr LogCatch(Expr logN, Expr logF, Expr m)
    {
        Expr z = Expr.Exp(logF) + m;
        return logN + logF + Expr.Log((1 - Expr.Exp(-z)) / z);
    }

    public static double Catch(double n, double f, double m) => f == 0 ? 0 : Math.Exp(LogCatch(Math.Log(n), Math.Log(f), m).Value);
}
