using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Tests.Support;

/// <summary>A stock-recruit curve, under the name that results.json gives it, and as its authors write it.</summary>
internal sealed record PlainCurve(string Shape, double Alpha, double Beta, double Gamma)
{
    public bool HasBreak => Shape is "hockey-stick" or "logistic-hockey-stick" or "bent-hyperbola";

    public bool RisesAsPower => Shape is "saila-lorda" or "sigmoid-beverton-holt" or "power";

    public static PlainCurve Of(string shape, Func<Parameter, double> theta)
    {
        var curve = new PlainCurve(shape, theta(new(ParameterKind.Alpha)), Beta: double.NaN, Gamma: 1);
        if (shape is not ("hockey-stick" or "beverton-holt" or "ricker")) curve = curve with { Gamma = theta(new(ParameterKind.OfCurve)) };
        return shape is "power" or "power-above-one"
            ? curve
            : curve with { Beta = theta(new(curve.HasBreak ? ParameterKind.Break : ParameterKind.Beta)) };
    }

    public double Recruits(double s) => Alpha * Shape switch
    {
        "hockey-stick" => Math.Min(s, Beta),
        "beverton-holt" => s / (1 + Beta * s),
        "ricker" => s * Math.Exp(-Beta * s),
        "shepherd" => s / (1 + Math.Pow(Beta * s, Gamma)),
        "logistic-hockey-stick" => Beta * Gamma * (1 + Math.Exp(-1 / Gamma))
            * (s / (Beta * Gamma) - Softplus((s - Beta) / (Beta * Gamma)) + Softplus(-1 / Gamma)),
        "bent-hyperbola" => (s + Bend(0) - Bend(s)) / (1 + Beta / Bend(0)),
        "deriso" => s * Math.Pow(1 + Gamma * Beta * s, -Gamma),
        "saila-lorda" => Math.Pow(Beta * s, Gamma) * Math.Exp(-Beta * s) / Beta,
        "sigmoid-beverton-holt" => 1 / (1 + Math.Pow(Beta * s, -Gamma)) / Beta,
        "power" => Math.Pow(s, Gamma / (1 + Gamma)),
        "power-above-one" => Math.Pow(s, 1.0001 + Gamma),
        _ => throw new ArgumentException(Shape),
    };

    private static double Softplus(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private double Bend(double s) => double.Hypot(s - Beta, Gamma * Beta / 2);
}
