namespace ChubMackerel.Assessment.Growth;

internal enum Estimator
{
    Pauly,
    PaulyUpdate,
    Jensen,
    Hoenig,
    HoenigUpdate,
    Gislason1,
    Gislason2,
}

/// <summary>The forms of M at age: Gislason's two, and their mean.</summary>
internal enum AgeForm
{
    Gislason1,
    Gislason2,
    Mean,
}

/// <summary>
/// Empirical estimators of natural mortality per year, as Nishijima and others (NPFC TWG CMSA04 WP05) give them. Lengths are in
/// centimetres.
/// </summary>
internal static class MortalityEstimators
{
    public static Trait[] GrowthTraits { get; } = [Trait.Linf, Trait.K, Trait.T0];

    /// <summary>Pauly (1980): M = 0.9849 · L∞^−0.279 · K^0.6543 · T^0.4634.</summary>
    public static double Pauly(double linf, double k, double temperature) =>
        0.9849 * Math.Pow(linf, -0.279) * Math.Pow(k, 0.6543) * Math.Pow(temperature, 0.4634);

    /// <summary>Then and others (2015): M = 4.118 · L∞^−0.33 · K^0.73.</summary>
    public static double PaulyUpdate(double linf, double k) => 4.118 * Math.Pow(linf, -0.33) * Math.Pow(k, 0.73);

    /// <summary>Jensen (1996): M = 1.5 · K.</summary>
    public static double Jensen(double k) => 1.5 * k;

    /// <summary>Hoenig (1983): M = 4.3 / A_max.</summary>
    public static double Hoenig(double maxAge) => 4.3 / maxAge;

    /// <summary>Then and others (2015): M = 4.899 · A_max^−0.916.</summary>
    public static double HoenigUpdate(double maxAge) => 4.899 * Math.Pow(maxAge, -0.916);

    /// <summary>Gislason and others (2010): M = 1.73 · L^−1.61 · L∞^1.44 · K.</summary>
    public static double Gislason1(double length, double linf, double k) => 1.73 * Math.Pow(length, -1.61) * Math.Pow(linf, 1.44) * k;

    /// <summary>Charnov and others (2013): M = K · (L / L∞)^−1.5.</summary>
    public static double Gislason2(double length, double linf, double k) => k * Math.Pow(length / linf, -1.5);

    public static double MidYearLength(VonBertalanffy growth, int age) => growth.LengthAt(age + 0.5);

    /// <summary>M for all ages.</summary>
    public static double Of(this Estimator estimator, LifeHistory stock) => estimator switch
    {
        Estimator.Pauly => Pauly(stock.Growth.Linf, stock.Growth.K, stock.Temperature),
        Estimator.PaulyUpdate => PaulyUpdate(stock.Growth.Linf, stock.Growth.K),
        Estimator.Jensen => Jensen(stock.Growth.K),
        Estimator.Hoenig => Hoenig(stock.MaxAge),
        Estimator.HoenigUpdate => HoenigUpdate(stock.MaxAge),
        Estimator.Gislason1 => Gislason1(stock.Length, stock.Growth.Linf, stock.Growth.K),
        _ => Gislason2(stock.Length, stock.Growth.Linf, stock.Growth.K),
    };

    /// <summary>M at an age, from its mid-year length. It is infinite where that length is not above 0.</summary>
    public static double At(this AgeForm form, VonBertalanffy growth, int age) => form switch
    {
        AgeForm.Gislason1 => Gislason1(Math.Max(0, MidYearLength(growth, age)), growth.Linf, growth.K),
        AgeForm.Gislason2 => Gislason2(Math.Max(0, MidYearLength(growth, age)), growth.Linf, growth.K),
        _ => (AgeForm.Gislason1.At(growth, age) + AgeForm.Gislason2.At(growth, age)) / 2,
    };

    public static Trait[] Needs(this Estimator estimator) => estimator switch
    {
        Estimator.Pauly => [Trait.Linf, Trait.K, Trait.Temperature],
        Estimator.PaulyUpdate => [Trait.Linf, Trait.K],
        Estimator.Jensen => [Trait.K],
        Estimator.Hoenig or Estimator.HoenigUpdate => [Trait.MaxAge],
        _ => [Trait.Linf, Trait.K, Trait.Length],
    };

    public static bool UsesGrowth(this Estimator estimator) => estimator.Needs().Intersect(GrowthTraits).Any();
}
