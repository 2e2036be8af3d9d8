namespace ChubMackerel.Assessment.Stocks;

internal enum CatchEquation
{
    /// <summary>Fishing goes on all the time: C = F/Z · (1 − exp(−Z)) · N.</summary>
    Baranov,

    /// <summary>The catch is taken at once, half way through: C = (1 − exp(−F)) · exp(−M/2) · N.</summary>
    Pope,
}

internal static class CatchEquations
{
    /// <summary>C/N over a period, for F and M over that period.</summary>
    public static double ShareCaught(this CatchEquation equation, double f, double m) =>
        f == 0 ? 0 : equation == CatchEquation.Pope ? (1 - Math.Exp(-f)) * Math.Exp(-m / 2) : f / (f + m) * (1 - Math.Exp(-f - m));
}
