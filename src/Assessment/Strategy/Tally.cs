using System.Runtime.CompilerServices;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A count, a mean, and the sum of squares about it.</summary>
internal readonly record struct Moments(int Count, double Mean, double Squares)
{
    public Score Score => new(Count > 0 ? Mean : double.NaN, Count > 1 ? Math.Sqrt(Squares / (Count - 1) / Count) : double.NaN);

    public static Moments Of(IEnumerable<double> values) => values.Aggregate(default(Moments), (so, value) => so.With(new(1, value, 0)));

    /// <summary>By the formula of Chan, Golub and LeVeque.</summary>
    public Moments With(Moments other)
    {
        if (other.Count == 0) return this;
        (double gap, double share) = (other.Mean - Mean, (double)other.Count / (Count + other.Count));
        return new(Count + other.Count, Mean + gap * share, Squares + other.Squares + gap * gap * Count * share);
    }
}

/// <summary>The scores of some replicates in one period and against one level. Each replicate has its own true reference points.</summary>
/// <param name="Below">By year, how many are below the level.</param>
/// <param name="Measures">For each <see cref="Measure"/>. The Kobe measures are over the replicates that have an MSY.</param>
internal sealed record Tally(int Replicates, double[] Below, Moments[] Measures)
{
    /// <summary>A stock that is meant to be at MSY is neither overfished nor under overfishing for the sake of its last digits.</summary>
    private const double Rounding = 1 + 1e-9;

    private static readonly int Kinds = Enum.GetValues<Measure>().Length;

    /// <summary>Those that depend on the level.</summary>
    public static Measure[] OfLevel { get; } =
        [Measure.Risk, Measure.RiskEver, Measure.RiskMax, Measure.YearsToRecovery, Measure.Recovered];

    public Score this[Measure measure] => measure == Measure.RiskMax ? Score.Highest(RiskByYear()) : Measures[(int)measure].Score;

    /// <param name="years">Counted from the first of the paths.</param>
    /// <param name="level">0 is the risk level.</param>
    public static Tally Of(IEnumerable<LoopPath> paths, Interval years, int level)
    {
        (int count, double[] below, Moments[] measures) = (0, new double[years.Count], new Moments[Kinds]);
        var own = new double[Kinds];
        foreach (LoopPath path in paths)
        {
            count++;
            ScoreOne(path, years, path.Points.Level(level), own, below);
            for (int m = 0; m < Kinds; m++)
            {
                bool isKobe = (Measure)m is >= Measure.KobeGreen and <= Measure.KobeRed;
                if (!isKobe || path.Points.FMsy > 0) measures[m] = measures[m].With(new(1, own[m], 0));
            }
        }

        return new(count, below, measures);
    }

    public Tally With(Tally other) => new(
        Replicates + other.Replicates, [.. Below.Zip(other.Below, (a, b) => a + b)],
        [.. Measures.Zip(other.Measures, (a, b) => a.With(b))]);

    public Score[] RiskByYear() => [.. Below.Select(count => Score.OfShare(count / Replicates, Replicates))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScoreOne(LoopPath path, Interval years, double level, double[] scores, double[] below)
    {
        Array.Clear(scores);
        (double changes, double later, int waited) = (0, 0, 0);
        for (int y = years.First; y <= years.Last; y++)
        {
            double atRisk = double.IsNaN(level) ? double.NaN : path.Ssb[y] < level ? 1 : 0;
            below[y - years.First] += atRisk;
            Add(Measure.Risk, atRisk);
            Add(Measure.MeanCatch, path.Catch[y]);
            Add(Measure.YearsClosed, path.Advice[y] == 0 ? 1 : 0);
            Add(Measure.MeanSsb, path.Ssb[y]);
            Add(Measure.CatchNotTaken, path.NotTaken[y] ? 1 : 0);
            Add(Quadrant(path, y), 1);
            if (atRisk == 1 && waited == y - years.First) waited++;
            if (y > years.First) (changes, later) = (changes + Math.Abs(path.Catch[y] - path.Catch[y - 1]), later + path.Catch[y]);
        }

        for (int m = 0; m < scores.Length; m++) scores[m] /= years.Count;
        Add(Measure.RiskEver, Math.Ceiling(scores[(int)Measure.Risk]));
        Add(Measure.YearsToRecovery, waited + 0 * level);
        Add(Measure.Recovered, (waited < years.Count ? 1 : 0) + 0 * level);

        // A catch that ends in its first year has changed by all of itself.
        Add(Measure.CatchVariability, years.Count < 2 ? double.NaN : later > 0 ? changes / later : path.Catch[years.First] > 0 ? 1 : 0);

        void Add(Measure measure, double value) => scores[(int)measure] += value;
    }

    private static Measure Quadrant(LoopPath path, int y) =>
        (Overfished: Rounding * path.Ssb[y] < path.Points.SsbMsy, Overfishing: path.Multiple[y] > Rounding * path.Points.FMsy) switch
        {
            (false, false) => Measure.KobeGreen,
            (true, false) => Measure.KobeYellow,
            (false, true) => Measure.KobeOrange,
            (true, true) => Measure.KobeRed,
        };
}

/// <summary>What a search weighs, in one operating model or pooled over several.</summary>
internal sealed record Performance(Score RiskMax, Score MeanCatch, double CatchVariability, double MeanSsb, double YearsClosed)
{
    /// <summary>The risks are pooled year by year, and then the highest is taken.</summary>
    public static Performance Of((double Weight, Tally Tally)[] each)
    {
        Score[][] risks = [.. each.Select(one => one.Tally.RiskByYear())];
        return new(
            Score.Highest(risks[0].Select((_, y) => Score.Pooled([.. each.Zip(risks, (one, own) => (one.Weight, own[y]))]))),
            Pooled(Measure.MeanCatch),
            Pooled(Measure.CatchVariability).Mean,
            Pooled(Measure.MeanSsb).Mean,
            Pooled(Measure.YearsClosed).Mean);

        Score Pooled(Measure measure) => Score.Pooled([.. each.Select(one => (one.Weight, one.Tally[measure]))]);
    }
}
