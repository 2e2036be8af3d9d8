using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Stocks;

internal static class Baranov
{
    /// <summary>Baranov catch in numbers, C = F/Z · (1 − exp(−Z)) · N with Z = F + M, on the log scale (equation 7).</summary>
    public static Expr LogCatch(Expr logN, Expr logF, Expr m) => LogCatchAtZ(logN, logF, Expr.Exp(logF) + m);

    /// <summary>The same for a fleet that has a part of F, where Z is that of all fleets and M.</summary>
    public static Expr LogCatchAtZ(Expr logN, Expr logF, Expr z) => logN + logF + Expr.Log((1 - Expr.Exp(-z)) / z);

    public static double Catch(double n, double f, double m) => f == 0 ? 0 : Math.Exp(LogCatch(Math.Log(n), Math.Log(f), m).Value);
}
