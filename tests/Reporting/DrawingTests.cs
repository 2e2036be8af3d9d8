using System.Text.RegularExpressions;
using System.Xml.Linq;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Records;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using CsCheck;

namespace ChubMackerel.Tests.Reporting;

public sealed partial class DrawingTests
{
    /// <summary>From R 4: predict(loess(y ~ x, control = loess.control(surface = "direct", statistics = "exact")), se = TRUE).</summary>
    [Fact]
    public void The_smoother_and_its_standard_errors_are_those_of_R()
    {
        Loess loess = Loess.Fit(
            [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16, 17, 20],
            [0.3, -0.1, 0.4, 0.9, 0.2, -0.5, -0.7, 0.1, -0.2, double.NaN, 0.6, 0.8, -0.3, 0, 0.25, -0.9]);

        int[] at = [0, 4, 9, 14];
        Expect.Close([0.26880282697, 0.06103065647, 0.46764137382, -0.87622748238], at.Select(i => loess.Curve[i]), 1e-8);
        Expect.Close([0.3524344332, 0.2099727423, 0.2490059890, 0.4051991675], at.Select(i => loess.Se[i]), 1e-8);
        Expect.Close(9.41635781, loess.Freedom, 1e-8);
    }

    [Fact]
    public void The_smoother_gives_back_a_quadratic_whatever_years_are_missing() => Expect.ForAll(Gen.Bool.Array[30, 60], 100, seen =>
    {
        double[] x = [.. seen.Select((_, i) => 1970.0 + i)], y = [.. x.Select((year, i) => seen[i] ? Curve(year) : double.NaN)];
        if (Loess.Fit(x, y) is { } loess) Expect.Close(loess.X.Select(Curve), loess.Curve, 0, absolute: 1e-7);
        else Assert.True(seen.Count(isSeen => isSeen) < 8);

        static double Curve(double year) => 1 - 0.2 * (year - 1990) + 0.01 * (year - 1990) * (year - 1990);
    });

    [Theory, InlineData(false), InlineData(true)]
    public void A_point_lies_level_with_the_labels_of_its_values(bool isLog)
    {
        Panel panel = new Panel("", Scale.Years, new("y") { IsLog = isLog })
            .Points([1990], [2000], Palette.Green, radius: 3).Line([1970, 2020], [100, 4500], Palette.Blue);

        XElement svg = XElement.Parse(new Chart([panel]).ToSvg(""));

        Match start = PathStart().Match((string)svg.Descendants().Single(e => (string)e.Attribute("fill") == "#009e73").Attribute("d"));
        Assert.Equal((double)Label("1990").Attribute("x"), double.Parse(start.Groups[1].Value, null) + 3, 0.2);

        // A label's y is its baseline, some 4 pixels below its middle.
        Assert.Equal((double)Label("2,000").Attribute("y") - 4, double.Parse(start.Groups[2].Value, null), 0.5);

        XElement Label(string text) => svg.Descendants().Single(e => e.Name.LocalName == "text" && e.Value == text);
    }

    [Fact]
    public void Any_numbers_and_any_text_give_well_formed_SVG()
    {
        Gen<double> number = Gen.OneOf(
            Gen.Double[-5, 5],
            Gen.Int[-300, 300].Select(power => Math.Pow(10, power)),
            AnyOf(0, 1, 1 + 1e-15, -1e300, double.NaN, double.PositiveInfinity, double.NegativeInfinity));
        Gen<string> text =
            AnyOf("<", "&", "\"", "]]>", "_{", "^{", "鯖", "ж", "🐟", "\uFFFF", "</svg>", "W").Array[0, 60].Select(string.Concat);
        Expect.ForAll(Gen.Select(number.Array[0, 4], number.Array[0, 4], text, Gen.Bool), 400, given =>
        {
            (double[] x, double[] y, string name, bool isLog) = given;
            Panel panel = new Panel(name, name, new(name) { IsLog = isLog }).Line(x, y, Palette.Blue).Points(y, x, Palette.Ink)
                .Band(x, x, y, Palette.Sky);
            foreach (double value in y)
            {
                panel.Level(value).Label(value, value, name).Box(value, 1, value, double.PositiveInfinity, Palette.Faint);
            }

            string svg =
                new Chart([panel, new Panel(name, Scale.Years, new("") { Names = [name] })], [new(name, Palette.Blue)]).ToSvg(name);

            Assert.Equal(name.Replace('\uFFFF', '\uFFFD'), XElement.Parse(svg).Elements().First().Value);
            Assert.DoesNotMatch("NaN|Infinity", svg);
        });
    }

    [Theory]
    [InlineData("million", "g", 1.4e6, 23_000, "thousand t", 1400, "billion fish", 23)]
    [InlineData("thousand", "kg", 1.4e6, 23e6, "thousand t", 1400, "billion fish", 23)]
    [InlineData("one", "kg", 800_000, 4e6, "t", 800, "thousand fish", 4000)]
    [InlineData("billion", "t", 0.02, 0.3, "million t", 20, "million fish", 300)]
    [InlineData(null, null, 1.4e6, 40, "thousand data units", 1400, "data units", 40)]
    public void Units_are_scaled_as_scientists_write_them(
        string numbers, string weight, double ssb, double recruits, string ssbUnit, double ssbShown, string fishUnit, double fishShown)
    {
        var units = FitRecords.Of(numbers is null ? null : new Units(numbers, weight));
        var measures = new Measures(units, ssb, recruits);

        (Unit biomass, Unit fish) = (measures.Of(Dimension.Biomass, units), measures.Of(Dimension.Numbers, units));

        Assert.Equal((ssbUnit, fishUnit), (biomass.Name, fish.Name));
        Expect.Close([ssbShown, fishShown], [ssb * biomass.Factor, recruits * fish.Factor], 1e-12);
    }

    [Fact]
    public void A_printed_number_has_three_good_digits_and_no_probability_is_rounded_to_certainty()
    {
        Assert.Equal(
            "0 0.0100 1.00 100 −12.3 1,234,568 1.23e−7 –",
            string.Join(' ', new[] { 0, 0.01, 0.99996, 99.96, -12.34, 1234567.8, 1.234e-7, double.NaN }.Select(Say.Number)));
        Assert.Equal(
            "0 <1 1 99 >99 100 –",
            string.Join(' ', new[] { 0, 1e-5, 0.006, 0.994, 0.99999, 1, double.NaN }.Select(p => Entry.Percent(p).Text)));
        Expect.ForAll(Gen.Select(Gen.Double[-1, 1], Gen.Int[-9, 14], (x, power) => x * Math.Pow(10, power)), 5000, x =>
            Expect.Close(x, double.Parse(Say.Number(x).Replace('−', '-'), null), relative: 0.005));
    }

    private static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    [GeneratedRegex(@"^M([0-9.]+) ([0-9.]+)")]
    private static partial Regex PathStart();
}
