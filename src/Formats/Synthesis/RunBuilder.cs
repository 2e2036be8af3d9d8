using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Synthesis;

/// <summary>Makes a report into life tables and a starting state, by the rules that reproduce Stock Synthesis' own forecast.</summary>
internal sealed class RunBuilder
{
    private readonly SynthesisReport report;
    private readonly ReportShape shape;
    private readonly Gear[][] gears;
    private readonly double[][] m;

    /// <summary>By season and fleet, the share of selected fish that die, and the mean weight of those.</summary>
    private readonly (double[] Dying, double[] Weight)[][] deaths;

    public RunBuilder(SynthesisReport report)
    {
        this.report = report;
        shape = report.Shape;
        int first = shape.Forecast.First;
        gears = shape.BySeason(report.Gears);
        m = shape.BySeason(season => report.NaturalMortality(first, season));
        deaths = shape.BySeason(s => shape.Fleets.Zip(gears[s], (fleet, gear) => (
            Ratio(gear.Killed, report.Factor("Asel2", fleet, first, s), _ => 1),
            Ratio(gear.KilledWeight, gear.Killed, report.Factor("bodywt", fleet, first, s).ElementAt))).ToArray());
    }

    /// <summary>What stops a projection or a reference point from reproducing the report's.</summary>
    public List<string> Notices { get; } = [];

    /// <param name="fYears">Those of current F.</param>
    public SynthesisRun Build(Interval fYears)
    {
        // Whether settlers count in the SSB that they come from depends on the release and the run, so the report's own SSB decides.
        SynthesisRun run = Build(fYears, settlersSpawn: false);
        double[] fecundity = report.Fecundity(shape.Forecast.First);
        if (run.Life.Settlements.Any(settlement => IsPrompt(settlement) && fecundity[settlement.Cell] > 0))
        {
            double stated = report.Ssb(shape.Forecast.First);
            run = new[] { run, Build(fYears, settlersSpawn: true) }.MinBy(each => Math.Abs(each.FirstSsb() - stated))!;
        }

        var check = new RunCheck(report, run);
        check.RefuseUnlessReproduced();
        Notices.AddRange(check.Notices());
        return run;
    }

    private SynthesisRun Build(Interval fYears, bool settlersSpawn)
    {
        (int first, int latest) = (shape.Forecast.First, shape.Years.Last);
        LifeTable life = LifeOf(Fishing(fYears), first, "RECRUITMENT_DIST_endyr", settlersSpawn);
        if (life.Fecundity.Max() == 0)
        {
            throw new InputException(
                report.Sections["AGE_SELEX"].Place,
                $"the Fecund row of {first} is all zeros, so the forecast has no spawners.",
                "Run the model with a newer Stock Synthesis.");
        }

        (RecruitmentCurve curve, double cap) = Curve();
        double[] ssb = [.. shape.Years.Values().Select(report.Ssb)];
        double sd = report.Parameter("SR_sigmaR") ?? throw report.Sections["PARAMETERS"].Lacks("SR_sigmaR");
        double rho = report.Parameter("SR_autocorr") ?? 0;
        return new SynthesisRun(
            life,
            Benchmark(settlersSpawn) ?? life,
            curve,
            cap,
            Math.Abs(sd),
            Math.Clamp(rho, -0.99, 0.99),
            WithoutSettlers(report.Numbers(first), life),
            Unfished() is { } unfished ? WithoutSettlers(unfished, life) : null,
            new RecruitmentHistory(shape.Years, ssb, [.. shape.Years.Values().Select(year => report.Recruits(year))]),
            report.ByFleet("dead(B)", latest).Sum(season => season.Sum()),
            new Forecast(
                gears,
                [.. shape.Forecast.Values().Select(year => new ForecastYear(report.ByFleet("F", year), report.ByFleet("dead(B)", year)))]));
    }

    /// <summary>Selectivity and F are each averaged over the years, by fleet and season, and then multiplied.</summary>
    public Season[] Fishing(Interval years) => shape.BySeason(s => Season(s, m[s], fleet =>
    {
        double f = years.Values().Average(year => report.Series($"F:_{fleet}", year, s));
        double[][] selected =
            f > 0 ? [.. years.Values().Select(year => report.Factor("Asel2", fleet, year, s))] : [new double[shape.Cells]];
        return [.. selected[0].Select((_, cell) => f * selected.Average(year => year[cell]))];
    }, _ => null));

    /// <summary>The assessment's own series, with its standard errors for SSB and recruits.</summary>
    public Fit History(Season[][] fishing)
    {
        int[] years = [.. shape.Years.Values()];
        double[][] numbers = [.. years.Select(report.Numbers)];
        AgeYearTable f = AgeYearTable.From(
            shape.Ages, years.Length, (age, y) => OfAge(age).Average(cell => fishing[y].Sum(s => s.Duration * s.F[cell])));
        return new Fit(
            double.NaN,
            new Convergence(Converged: true, double.NaN, PositiveDefinite: false, 0, [], PeaksSettled: true),
            [],
            [],
            AgeYearTable.From(shape.Ages, years.Length, (age, y) => OfAge(age).Sum(cell => numbers[y][cell])),
            f,
            [
                Of(report.Ssb, "SSB"), Of(Biomass), Of(year => report.Recruits(year), "Recr"),
                Of(year => f.InYear(year - years[0]).Average()), Of(Catch),
                Of(year => Catch(year) / Biomass(year)),
            ]);

        IEnumerable<int> OfAge(int age) => shape.Morphs.Select((_, morph) => morph * shape.Ages + age);
        double Biomass(int year) => report.Series("Bio_all", year, 0);
        double Catch(int year) => report.ByFleet("dead(B)", year).Sum(season => season.Sum());

        Series Of(Func<int, double> valueIn, string? label = null) =>
            new(
                [.. years.Select(valueIn)],
                [.. years.Select(year => report.StandardError($"{label}_{year}"))],
                [.. years.Select(_ => double.NaN)]);
    }

    private static double[] Ratio(double[] above, double[] below, Func<int, double> otherwise) =>
        [.. above.Select((value, cell) => below[cell] > 0 ? value / below[cell] : otherwise(cell))];

    /// <summary>The report's table holds the first season's settlers already, and the projection adds them again.</summary>
    private static double[] WithoutSettlers(double[] numbers, LifeTable life) =>
        [.. numbers.Select((n, cell) => life.Settlements.Any(settlement => settlement.Cell == cell) ? 0 : n)];

    /// <param name="selectedF">A fleet's F × selectivity.</param>
    /// <param name="growth">The factor on its weights, if they are not the forecast's.</param>
    private Season Season(int s, double[] mortality, Func<int, double[]> selectedF, Func<int, double[]?> growth) => Gear.Together(
        shape.Durations[s],
        mortality,
        shape.Fleets.Zip(deaths[s], (fleet, its) =>
        {
            double[] killed = [.. selectedF(fleet).Zip(its.Dying, (f, dying) => f * dying)];
            double[]? factor = growth(fleet);
            return (1.0, new Gear(killed, [.. killed.Select((f, cell) => f * its.Weight[cell] * (factor?[cell] ?? 1))]));
        }));

    /// <summary>Whether fish settle in the very season in which they are spawned.</summary>
    private bool IsPrompt(Settlement settlement) => settlement.Season == shape.SpawningSeason && !settlement.NextYear;

    /// <param name="settlersSpawn">Whether those that settle in the spawning season count in its SSB.</param>
    private LifeTable LifeOf(Season[] seasons, int year, string distribution, bool settlersSpawn)
    {
        Settlement[] settlements = report.Settlements(distribution, seasons);
        double[] fecundity = report.Fecundity(year);
        foreach (Settlement prompt in settlements.Where(s => IsPrompt(s) && !settlersSpawn)) fecundity[prompt.Cell] = 0;
        return new LifeTable(shape.Ages, seasons, Weights(), fecundity, settlements, CatchEquation.Baranov, shape.SpawningSeason)
        {
            Delay = shape.SpawningTime > 0 ? SpawningDelay.Of(shape.SpawningTime, shape.Cells) : null,
            FemaleCells = shape.Morphs[^1].Sex == 1 ? null : shape.Morphs.Count(morph => morph.Sex == 1) * shape.Ages,
        };
    }

    /// <summary>Null if the report has no benchmark F at age.</summary>
    private LifeTable? Benchmark(bool settlersSpawn)
    {
        (int year, int first) = (shape.BenchmarkYear, shape.Forecast.First);
        if (report.HasFactor("F", year)
            && shape.Fleets.Any(fleet => shape.BySeason(s => report.Factor("F", fleet, year, s).Max()).Max() > 0))
        {
            Season[] seasons = shape.BySeason(s => Season(
                s,
                report.NaturalMortality(year, s),
                fleet => report.Factor("F", fleet, year, s),
                fleet => Ratio(report.Factor("bodywt", fleet, year, s), report.Factor("bodywt", fleet, first, s), _ => 1)));
            return LifeOf(seasons, year, "RECRUITMENT_DIST_Bmark", settlersSpawn);
        }

        return null;
    }

    /// <summary>R = 4·h·R0·B / (SB0·(1 − h) + B·(5h − 1)). Function 6 holds B to SB0 at most.</summary>
    private (RecruitmentCurve Curve, double Cap) Curve()
    {
        ReportSection section = report.Sections["SPAWN_RECRUIT"];
        string code = (
            section.After("Function:") ?? section.Preamble.Find(line => line.Words is [_, "#", "SR_Function", ..])
                ?? throw section.Lacks("function code")).Words[0];
        ReportShape.Refuse(
            code is not ("3" or "6"), section.Place, $"recruitment function {Words.Shorten(code)} and not Beverton-Holt (3 or 6)");
        (double r0, double sb0) = (report.Derived("Recr_Virgin"), report.Derived("SSB_Virgin"));
        double h = Math.Min(
            1 - 1e-12, report.Parameter("SR_BH_steep", "SR_BH_flat_steep") ?? throw report.Sections["PARAMETERS"].Lacks("SR_BH_steep"));
        return h >= 0.2 && r0 > 0 && sb0 > 0
            ? (
                new RecruitmentCurve(CurveShape.BevertonHolt, 4 * h * r0 / (sb0 * (1 - h)), (5 * h - 1) / (sb0 * (1 - h))),
                code == "6" ? sb0 : double.MaxValue)
            : throw new InputException(
                section.Place,
                $"steepness is {h:g6}, Recr_Virgin {r0} and SSB_Virgin {sb0}, but a curve needs at least 0.2 and two values above 0.",
                ReportSection.Damaged);
    }

    /// <summary>At the start of the year. NaN if the report has no biomass at age.</summary>
    private double[] Weights() => report.Sections.Find("BIOMASS_AT_AGE") is { } table && table.Rows.Count == shape.Morphs.Length
        ? Ratio(
            shape.ByCell(
                morph => table.AtAge(
                    table.Rows.Find(row => table.Whole(row, "Morph") == morph.Number) ?? throw table.Lacks($"morph {morph.Number}"),
                    shape.Ages)),
            report.Numbers(shape.Forecast.First),
            _ => 0)
        : [.. Enumerable.Repeat(double.NaN, shape.Cells)];

    /// <summary>
    /// The numbers that there would be without fishing. The report gives them by sex, which its morphs share as they did unfished.
    /// </summary>
    private double[]? Unfished()
    {
        ReportSection? table = report.Sections.Find("NUMBERS_AT_AGE_Annual_1");
        if (table?.Rows.Count != shape.Morphs.DistinctBy(morph => morph.Sex).Count()) return null;
        double[] virgin = report.Numbers(shape.Years.First - 2);
        double[] ofSex = shape.ByCell(morph => [.. Enumerable.Range(0, shape.Ages).Select(age =>
            shape.Morphs.Index().Where(other => other.Item.Sex == morph.Sex).Sum(other => virgin[other.Index * shape.Ages + age]))]);
        double[] totals = shape.ByCell(morph => table.AtAge(table.Rows[Math.Min(morph.Sex, table.Rows.Count) - 1], shape.Ages));
        return [.. Ratio(virgin, ofSex, _ => 0).Zip(totals, (share, total) => share * total)];
    }
}
