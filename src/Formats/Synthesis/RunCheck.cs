using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>Holds what was made of a report against the report's own forecast and reference points, and says why they differ.</summary>
internal sealed class RunCheck(SynthesisReport report, SynthesisRun run)
{
    private const double SameValue = 1e-4;

    /// <summary>The curve is worked out from four numbers of six digits, and is steep where the stock is small.</summary>
    private const double SameRecruits = 1e-3;

    private const string Cure = "Project it with Stock Synthesis itself.";

    private readonly ReportShape shape = report.Shape;

    private int First => shape.Forecast.First;

    public void RefuseUnlessReproduced()
    {
        if (OffCurve() is { } departure && VaryingParameters() is [_, ..] varying)
        {
            throw new InputException(
                report.Sections["SPAWN_RECRUIT"].Place,
                $"the report {departure}. R0 or steepness changes over time, by {Words.List(varying, most: 3)}, and chub can project only "
                + "a curve that stays the same.",
                Cure);
        }

        (double ours, double theirs) = (run.FirstSsb(), report.Ssb(First));
        if (!double.IsFinite(ours) || Differ(ours, theirs))
        {
            throw new InputException(
                report.Sections["TIME_SERIES"].Place,
                $"SpawnBio of {First} is {theirs}, but the report's numbers and fecundity give {ours:g6}. {WhySsbDiffers(ours, theirs)}.",
                Cure);
        }
    }

    public IEnumerable<string> Notices()
    {
        const string differs = "so a projection does not reproduce the forecast of Stock Synthesis.";
        if (ReferenceEquals(run.Benchmark, run.Life))
        {
            yield return "The report has no benchmark F at age, so reference points use current F and the forecast's biology, and may "
                + "differ from its own.";
        }
        else if (Biology(run.Benchmark).Zip(Biology(run.Life)).Any(pair => Differ(pair.First, pair.Second)))
        {
            yield return "Reference points use the report's benchmark biology, whose fecundity, M or settlement is not that of its "
                + "forecast. A projection at a reference F therefore does not settle at that point's SSB and catch.";
        }

        double unfished = report.OptionalDerived("SSB_unfished");
        double virgin = report.Derived("SSB_Virgin");
        if (Differ(unfished, virgin))
        {
            yield return $"The report's reference points use benchmark biology, with an unfished SSB of {Words.Round(unfished)} where the "
                + $"virgin one is {Words.Round(virgin)}. Stock Synthesis may rescale its curve to that. chub keeps the virgin curve, "
                + "as the forecast does, so its unfished SSB and MSY may differ from the report's.";
        }

        if (OffCurve() is { } departure) yield return $"The report {departure}. That curve is used, {differs}";
        if (shape.Forecast.Values().Any(year => Differ(report.Recruits(year), report.Recruits(year, "exp_recr"))))
        {
            yield return $"The report's forecast recruits depart from its curve, {differs}";
        }

        if (shape.Forecast.Values().Skip(1).Any(year => Biology(year).Zip(Biology(First)).Any(pair => Differ(pair.First, pair.Second))))
        {
            yield return $"Selectivity or biology changes during the report's forecast. That of {First} is kept, {differs}";
        }
    }

    private static bool Differ(double a, double b, double share = SameValue) =>
        Math.Abs(a - b) > share * Math.Max(Math.Abs(a), Math.Abs(b)) + 1e-9;

    private static IEnumerable<double> Biology(LifeTable life) =>
        life.Fecundity.Concat(life.Seasons.SelectMany(season => season.M)).Concat(life.Settlements.Select(settlement => settlement.Share));

    /// <summary>With empirical weights, some releases print zeros for a fecundity that has not changed.</summary>
    private IEnumerable<double> Biology(int year) =>
        report.Fecundity(report.Fecundity(year).Max() > 0 ? year : First).Concat(
            from season in Enumerable.Range(0, shape.Durations.Length)
            from value in report.NaturalMortality(year, season).Concat(shape.Fleets.SelectMany(fleet =>
                report.Factor("Asel2", fleet, year, season).Concat(report.Factor("bodywt", fleet, year, season))))
            select value);

    /// <summary>The first year of the forecast whose expected recruits are not the curve's, in words; null if there is none.</summary>
    private string? OffCurve() => (
        from year in shape.Forecast.Values()
        let expected = report.Recruits(year, "exp_recr")
        let ofCurve = run.RecruitsAt(report.Recruits(year, "SpawnBio"))
        where Differ(expected, ofCurve, SameRecruits)
        select $"expects {expected} recruits in {year}, but its virgin curve gives {ofCurve:g6}").FirstOrDefault();

    /// <summary>A block, trend, deviation or link is labelled with its parameter's name and then more.</summary>
    private string[] VaryingParameters() =>
    [
        .. report.Sections["PARAMETERS"].Rows.Select(row => report.Sections["PARAMETERS"].Text(row, "Label"))
            .Where(label => label.Split('_') is [_, "LN(R0)", _, ..] or [_, "BH", "steep", _, ..] or [_, "BH", "flat", "steep", _, ..])
            .Select(Words.Shorten),
    ];

    private string WhySsbDiffers(double ours, double theirs)
    {
        double[] numbers = report.Numbers(First), female = report.Fecundity(First);
        double atStart = numbers.Zip(female, (n, fecundity) => n * fecundity).Sum();
        double withMales = numbers.Select((n, cell) => n * female[cell % shape.Ages]).Sum();
        return !Differ(theirs, atStart) ? "Its SpawnBio is that at the start of the year, although it says that spawning comes later"
            : !Differ(theirs, ours * withMales / atStart) ? "Its SpawnBio counts males too, and chub counts only females"
            : !Differ(theirs, ours / 2) ? "Its SpawnBio is half of that, as in a model of one sex that counts only the females"
            : $"They differ by {Math.Abs(theirs / ours - 1):0.###%}, so the Fecund row of AGE_SELEX is not the fecundity behind SpawnBio. "
                + "That happens where empirical weights or growth change in the forecast, or the report was edited";
    }
}
