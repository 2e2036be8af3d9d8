using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Growth;

/// <summary>Checks the inputs of the estimators of natural mortality, from a study or the command line alike.</summary>
internal static class LifeHistoryReader
{
    /// <param name="unit">That of the lengths that are given.</param>
    /// <param name="fitted">A curve, with L∞ in centimetres, to take instead of a given one.</param>
    public static LifeHistory Read(Func<Trait, TomlValue?> given, LengthUnit unit, VonBertalanffy? fitted)
    {
        VonBertalanffy growth = fitted ?? new(Value(Trait.Linf), Value(Trait.K), Value(Trait.T0));
        var stock = new LifeHistory(growth, Value(Trait.Temperature), Value(Trait.MaxAge), Value(Trait.Length));
        return stock.Length > 2 * growth.Linf
            ? throw given(Trait.Length)!.Error(
                $"the length, {Words.Round(stock.Length)} cm, is more than twice L∞, {Words.Round(growth.Linf)} cm.",
                "Check the unit of each.")
            : stock;

        double Value(Trait trait)
        {
            if (given(trait) is not { } value) return double.NaN;
            double number = trait is Trait.Linf or Trait.Length ? unit.ToCentimetres(value.Number) : value.Number;
            (double least, double most, string measure, string cure) = trait switch
            {
                Trait.K => (0.001, 20, "per year", "Give the growth coefficient itself, not its logarithm."),
                Trait.T0 => (-100, 100, "years", "Give the age at which the curve has length 0."),
                Trait.Temperature => (0.1, 40, "°C", "Give the water's mean temperature in °C. In colder water, leave it out."),
                Trait.MaxAge => (0.1, SampleReader.OldestAge, "years", "Give the greatest age that has been seen."),
                _ => (0.1, SampleReader.LongestCentimetres, "cm", "Check the number and its unit."),
            };
            return number >= least && number <= most ? number : throw value.MustBe($"from {least} to {most} {measure}", cure);
        }
    }

    public static OutsideValue ReadOutside(string name, TomlValue m) =>
        m.Number > 0 && CellRule.NaturalMortality.Allows(m.Number)
            ? new OutsideValue(m.CheckName(name), m.Number)
            : throw m.MustBe("above 0 and at most 10", CellRule.NaturalMortality.Cure);

    /// <summary>Refuses ages at which the curve gives no length, and so no M.</summary>
    public static void CheckAges(VonBertalanffy growth, Interval ages, TomlValue at)
    {
        if (MortalityEstimators.MidYearLength(growth, ages.First) > 0) return;
        throw at.Error(
            $"with t0 = {Words.Round(growth.T0)}, a fish has no length in the middle of age {ages.First}, and so no M.",
            "Check the sign of t0, or start at an older age.");
    }

    /// <summary>The signs of a wrong unit.</summary>
    public static IEnumerable<string> Warnings(LifeHistory stock)
    {
        if (DoubtAboutUnit(stock.Growth.Linf) is { } doubt) yield return doubt;
        if (stock.Length > stock.Growth.Linf || stock.Length < stock.Growth.Linf / 8)
        {
            yield return $"The length, {Words.Round(stock.Length)} cm, is {(stock.Length > stock.Growth.Linf ? "above" : "far below")} "
                + $"L∞, {Words.Round(stock.Growth.Linf)} cm. It should be that of a typical fish: check the unit of each.";
        }
    }

    public static string? DoubtAboutUnit(double linfCentimetres) => linfCentimetres switch
    {
        > 200 => $"L∞ is {Words.Round(linfCentimetres)} cm, which few fish reach. If the lengths are in millimetres, give the unit as mm.",
        < 5 => $"L∞ is only {Words.Round(linfCentimetres)} cm. Check the unit of the lengths.",
        _ => null,
    };

    /// <summary>"L∞ 37.1 cm", and so on.</summary>
    public static string Describe(LifeHistory stock, IEnumerable<Trait> traits) => string.Join(
        ", ",
        traits.Distinct().Order().Where(trait => !double.IsNaN(stock[trait])).Select(trait => (trait, Words.Round(stock[trait])) switch
        {
            (Trait.Linf, var value) => $"L∞ {value} cm",
            (Trait.K, var value) => $"K {value}",
            (Trait.T0, var value) => $"t0 {value}",
            (Trait.Temperature, var value) => $"temperature {value} °C",
            (Trait.MaxAge, var value) => $"maximum age {value}",
            (_, var value) => $"length {value} cm",
        }));
}
