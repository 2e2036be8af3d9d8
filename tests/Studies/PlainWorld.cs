using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Studies;

/// <summary>One set of states and parameters, and all that a generated study's keys make of it before any future is drawn.</summary>
/// <param name="fit">The world at the estimates; null for that world itself.</param>
internal sealed class PlainWorld(GeneratedStudy study, StudyRun run, Estimates truth, PlainWorld fit = null)
{
    private readonly Dictionary<bool, PlainPoints> points = [];
    private readonly Dictionary<(string, bool), double> marks = [];
    private readonly Dictionary<int, double> ssb = [];

    public GeneratedStudy Study => study;

    /// <summary>With its own values of any biology that is modelled.</summary>
    public Stock Stock { get; } =
        truth.Further.Biology.Aggregate(run.Result.Scenario.Stock, (stock, one) => stock.With(one.Table, one.Values));

    public PlainWorld Fit => fit ?? this;

    /// <summary>The world about which the replicates are drawn. Under full uncertainty that is never bias-corrected.</summary>
    public PlainWorld Centre =>
        field ??= fit?.Centre ?? (study.Has("full") && !IsLongRun && run.Result.Advice.Reference.Corrected is not null
        ? new PlainWorld(study, run, run.Result.Fit.Estimates(), this) { Given = Given }
        : this);

    /// <summary>The product's outlook, for the processes that it fitted and drew.</summary>
    public Lazy<Outlook> Given { get; init; }

    /// <summary>The curve that the product drew for this replicate, under full uncertainty.</summary>
    public CurveFit DrawnCurve { get; init; }

    /// <summary>Whether it is that of stochastic MSY, which has nothing of particular years.</summary>
    public bool IsLongRun { get; init; }

    public BiologyProcess Process => study.Has("process") || HasDensityProcess ? Given.Value.Biology.Process : null;

    private bool HasDensityProcess => study.Has("density-process") || (study.Has("full") && !study.Has("process"));

    public int Latest => study.LastCatchYear;

    public int[] Past => [.. Enumerable.Range(Stock.Years.First, Latest - Stock.Years.First + 1)];

    public int[] RecruitYears => Past[Stock.Ages.First..];

    public int[] CurveYears => study.Years("reference_points.stock_recruit_years") ?? RecruitYears;

    public int[] CurrentYears => study.Years("current.biology_years") ?? Past[^3..];

    public int[] FutureYears =>
        study.Years("projection.biology_years") ?? (study.Has("density-dependent") || Process is not null ? Past : CurrentYears);

    public int[] FYears => study.Years("current.f_years") ?? Past[^3..];

    public double[] CurrentF => field ??= MeanF(FYears);

    public PlainLife FutureLife => field ??= LifeOf(Process is null ? FutureYears : CurrentYears);

    /// <summary>Weight and then maturity, at each age.</summary>
    public PlainLine[][] Lines => field ??= fit?.Lines ?? [LinesOf(Stock.Weight), LinesOf(Stock.Maturity)];

    public bool HasOwnCurve =>
        study.Text("model.recruitment") is not (null or "constant" or "ar1")
            && study.Text("reference_points.stock_recruit") is null;

    /// <summary>A curve that is fitted afterwards is taken from the results, and is the same in every replicate.</summary>
    public PlainCurve Curve =>
        field ??= DrawnCurve?.Curve is { } drawn ? new(drawn.Shape.Key, drawn.Alpha, drawn.Beta, drawn.Further.FirstOrDefault(1))
        : HasOwnCurve ? OwnCurve()
        : new((string)Fitted["curve"], Fitted["alpha"].Number(), Fitted["beta"].Number(), Fitted["gamma"]?.Number() ?? 1);

    public double InnovationSd => DrawnCurve?.Sd ?? (HasOwnCurve ? ProcessSd(0) : Fitted["sd"].Number());

    public double Autocorrelation => DrawnCurve is not null ? DrawnCurve.Autocorrelation
        : !HasOwnCurve ? Fitted["autocorrelation"].Number()
        : study.Has("autocorrelated") ? Parameter(ParameterKind.RecruitmentAutocorrelation)
        : 0;

    /// <summary>How far the centres of log recruits and of log survivors lie above their equations, in variances.</summary>
    public (double Recruits, double Survivors) Shifts => study.Has("centres") ? (-0.5, 1) : (0, 0);

    private JsonNode Fitted => run.Json["stock_recruit"];

    private bool IsModelPope => study.Has("finished") || (study.Has("vpa") && !study.Has("baranov-vpa"));

    public double N(int a, int year) => truth.Numbers[a, year - Stock.Years.First];

    public double F(int a, int year) => truth.F[a, year - Stock.Years.First];

    public double[] MeanF(int[] years) => [.. Enumerable.Range(0, Stock.Ages.Count).Select(a => years.Average(year => F(a, year)))];

    /// <summary>The mean biology of some years, which every replicate takes from the centre, with its own fleets' F of others.</summary>
    public PlainLife LifeOf(int[] years, int[] fYears = null) => LifeOf((fit is null ? this : Centre).Stock, years, fYears ?? FYears);

    public PlainLife LifeIn(int year) => LifeOf(Stock, [year], [year]);

    public double Ssb(int year)
    {
        if (ssb.TryGetValue(year, out double known)) return known;
        PlainLife life = LifeIn(year);
        return ssb[year] = life.M.Select((_, a) => N(a, year) * life.SsbOfOne(a, F(a, year))).Sum();
    }

    /// <summary>In weight at age, by the model's own catch equation.</summary>
    public double[] Catch(int year)
    {
        PlainLife life = LifeIn(year) with { IsPope = IsModelPope };
        return [.. life.M.Select((_, a) => N(a, year) * life.YieldOfOne(a, F(a, year)))];
    }

    /// <summary>The generated regimes differ in α alone, and the second is of 2001-2009.</summary>
    public double Residual(int year)
    {
        PlainCurve own = !study.Has("curve-method") ? Curve
            : Curve with { Alpha = Fitted["regimes"][year is >= 2001 and < 2010 ? "1" : "0"]["alpha"].Number() };
        return Math.Log(N(0, year) / own.Recruits(Ssb(year - Stock.Ages.First)));
    }

    public double ProcessSd(int a) => run.Result.Scenario.Model is SamSettings sam
        ? Parameter(ParameterKind.NSd, Array.FindIndex(sam.NSd, ages => ages.Contains(Stock.Ages.First + a)))
            * Math.Sqrt(1 + 2 * (study.Number("model.n_heavy_tails") ?? 0))
        : 0;

    public PlainPoints PointsOf(PlainLife life, double[] f, Func<double, PlainLife> lifeAt = null)
    {
        double highest = Centre.RecruitYears.Max(year => Centre.Ssb(year - Stock.Ages.First));
        bool isStraight = Curve.HasBreak ? Curve.Beta > 1000 * highest
            : Curve.Shape == "power" ? Curve.Gamma > 99
            : Curve.Shape == "deriso" ? 1 - Curve.Recruits(highest) / (Curve.Alpha * highest) < 1e-5
            : Curve.Beta * highest < 1e-5 && (Curve.Gamma >= 1 || !Curve.RisesAsPower);
        return new PlainPoints(life, f, isStraight ? null : Curve, lifeAt);
    }

    /// <summary>The biology at a log abundance, so many years after the last catch.</summary>
    public PlainLife LifeAt(double logAbundance, double yearsOn) => FutureLife.With(
        [.. Lines[0].Select(line => line.At(logAbundance, yearsOn))], [.. Lines[1].Select(line => line.At(logAbundance, yearsOn))]);

    /// <summary>The log of an abundance, kept within those of the years that the process was fitted to, less their mean.</summary>
    public double Density(double logAbundance)
    {
        if (!HasDensityProcess) return 0;
        double[] seen = Centre.FittedAbundance;
        return Math.Clamp(logAbundance, seen.Min(), seen.Max()) - seen.Average();
    }

    /// <summary>The latest biology, after some changes in log weight and in maturity.</summary>
    public PlainLife LifeAfter(double[] ofWeight, double[] ofMaturity) => FutureLife.With(
        [.. LatestLife.Weight.Select((w, a) => w * Math.Exp(ofWeight[a]))],
        [.. LatestLife.Maturity.Select((g, a) => Math.Clamp(g + ofMaturity[a], 0, 1))]);

    /// <summary>A number, a name or a multiple of one, with the stand-ins of a replicate that lacks a point which the fit has.</summary>
    /// <param name="isTrue">Whether reference points are those of the future's biology, as in a closed loop.</param>
    public double Amount(string text, bool isTrue)
    {
        if (double.TryParse(text, null, out double number)) return number;
        if (text.Split(" * ") is [var times, var name]) return double.Parse(times, null) * Amount(name, isTrue);
        double own = Own(text, isTrue);
        return !double.IsNaN(own) || double.IsNaN(Fit.Own(text, isTrue)) ? own
            : text.StartsWith("ssb", StringComparison.Ordinal) ? double.PositiveInfinity
            : text.EndsWith("msy", StringComparison.Ordinal) && !Points(isTrue).Persists ? 0
            : Fit.Own(text, isTrue);
    }

    public double Own(string name, bool isTrue) =>
        marks.TryGetValue((name, isTrue), out double known) ? known : marks[(name, isTrue)] = Find(name, isTrue);

    /// <summary>The bias correction of a sum over ages is its own, and differs a little from the sum over corrected states.</summary>
    public double ReportedSsb(int year) => Corrected("ssb", year) ?? Ssb(year);

    private double? Corrected(string series, int year) => fit is not null || run.Result.Advice.Reference.Corrected is null
        ? null
            : run.Json["series"][series]["bias_corrected"][year - Stock.Years.First].Number();

    private double Find(string name, bool isTrue) => name switch
    {
        "latest_ssb" => ReportedSsb(Latest),
        "lowest_ssb" => Past.Min(ReportedSsb),
        "median_ssb" => PlainSummary.Quantile(Past.Select(ReportedSsb), 0.5),
        "ssb_percentile.25" => PlainSummary.Quantile(Past.Select(ReportedSsb), 0.25),
        "latest_catch" when study.Has("finished") => Own("reported_catch", isTrue),
        "latest_catch" => Corrected("catch", Latest) ?? Catch(Latest).Sum(),
        "reported_catch" => Stock.Fleets.Where(fleet => !fleet.IsSum).Sum(fleet => fleet.Reported.InYear(Latest - Stock.Years.First)
            .Zip((fleet.Weight ?? run.Result.Scenario.Stock.WeightInCatch).InYear(Latest - Stock.Years.First), (n, w) => n * w).Sum()),
        _ when isTrue && fit is null && Centre != this && name is not ("reported_catch" or "stochastic_fmsy") => Centre.Own(name, isTrue),
        "fmed" => Points(isTrue).FAtSpr(1 / PlainSummary.Quantile(RecruitYears.Select(y => N(0, y) / Ssb(y - Stock.Ages.First)), 0.5)),
        "stochastic_fmsy" => (run.Json["reference_points"]["stochastic"]?["fmsy"]).Number() * Own("fmsy", isTrue)
            / (fit is null ? this : Centre).Own("fmsy", isTrue),
        _ => Points(isTrue).Of(name),
    };

    private PlainPoints Points(bool isTrue) => points.TryGetValue(isTrue, out PlainPoints known) ? known : points[isTrue] = PointsOf(
        !isTrue ? LifeOf(CurrentYears) : Process is null ? FutureLife : Settled(density: 0),
            CurrentF,
            !isTrue ? null
                : study.Has("density-dependent") ? logAbundance => LifeAt(logAbundance, yearsOn: 1e6)
                : HasDensityProcess ? logAbundance => Settled(Density(logAbundance))
                : null);

    private PlainLife LatestLife => field ??= LifeOf([Latest]);

    private double[] FittedAbundance => field ??= [.. FutureYears.Select(LogAbundance)];

    /// <summary>The true reference points are those of the process as it was fitted, in every replicate.</summary>
    private PlainLife Settled(double density) =>
        LifeAfter(new PlainProcess(Centre.Process.Weight).Settled(density), new PlainProcess(Centre.Process.Maturity).Settled(density));

    private double LogAbundance(int year) => Math.Log(Enumerable.Range(1, Stock.Ages.Count - 1).Sum(older => N(older, year)));

    private PlainLife LifeOf(Stock stock, int[] years, int[] fYears) => PlainLife.MeanOf(
        stock,
        years,
        IsModelPope || study.Has("pope"),
        [.. truth.Further.FleetF.Select(f => f.Rows().Select(row => fYears.Average(year => row[year - Stock.Years.First])).ToArray())]);

    /// <summary>That of the median recruits.</summary>
    private PlainCurve OwnCurve()
    {
        PlainCurve curve = PlainCurve.Of(study.Text("model.recruitment"), p => Parameter(p.Kind));
        return curve with
        {
            Alpha = curve.Alpha * Math.Exp(
            Shifts.Recruits * Math.Pow(Parameter(ParameterKind.NSd), 2) / (1 - Autocorrelation))
        };
    }

    private double Parameter(ParameterKind kind, int position = 0) =>
        truth.Parameters.Single(p => (p.Parameter.Kind, p.Parameter.Position) == (kind, position)).Value;

    private PlainLine[] LinesOf(AgeYearTable table) =>
    [
        .. Enumerable.Range(0, Stock.Ages.Count).Select(a => new PlainLine(
            FutureYears,
            Latest,
            LogAbundance,
            year => table[a, year - Stock.Years.First])),
    ];
}

/// <summary>A regression on log abundance that is approached from the last observation, as fast as its past residuals died away.</summary>
internal sealed class PlainLine
{
    private readonly double intercept, slope, persistence, deviation, lowest, highest;

    public PlainLine(int[] years, int latest, Func<int, double> x, Func<int, double> y)
    {
        slope = PlainSummary.Slope(years.Select(x), years.Select(y));
        intercept = years.Average(y) - slope * years.Average(x);
        (double products, double squares) =
            (years[1..].Sum(t => Residual(t) * Residual(t - 1)), years[1..].Sum(t => Math.Pow(Residual(t - 1), 2)));
        persistence = squares > 1e-20 ? Math.Clamp(products / squares, 0, 0.99) : 0;
        deviation = Residual(latest);
        (lowest, highest) = (years.Append(latest).Min(y), years.Append(latest).Max(y));

        double Residual(int year) => y(year) - intercept - slope * x(year);
    }

    public double At(double x, double yearsOn) =>
        Math.Clamp(intercept + slope * x + Math.Pow(persistence, yearsOn) * deviation, lowest, highest);
}

internal static class PlainSummary
{
    public static double Quantile(IEnumerable<double> values, double p)
    {
        double[] sorted = [.. values.Order()];
        double at = p * (sorted.Length - 1);
        return sorted[(int)at] + at % 1 * (sorted[(int)Math.Ceiling(at)] - sorted[(int)at]);
    }

    public static double Slope(IEnumerable<double> x, IEnumerable<double> y) => Products(x, y) / Products(x, x);

    /// <summary>The sum of the products of the deviations from the means.</summary>
    public static double Products(IEnumerable<double> x, IEnumerable<double> y)
    {
        (double meanX, double meanY) = (x.Average(), y.Average());
        return x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum();
    }
}
