using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Assessment;

/// <summary>
/// A second statement of the SAM's joint density, in plain loops and dense matrices. It shares no equation with the product.
/// </summary>
/// <param name="u">Each year's log N, log F, missing errors and biology. Modelled biology adds years.</param>
internal sealed class PlainSam(Stock stock, SamSettings model, Func<Parameter, double> theta, double[] u)
{
    private readonly int ages = stock.Ages.Count, years = stock.Years.Count;
    private readonly FleetSettings[] fleets = model.Fleets();

    private int Blocks => model.Biology.Select(one => Rows(one.Table)).Append(years).Max();

    private int Size => field > 0 ? field : field = u.Length / Blocks;

    private IEnumerable<int> Ages => Enumerable.Range(0, ages);

    private IEnumerable<int> Fleets => Enumerable.Range(0, fleets.Length);

    private IEnumerable<(int F, int A)> Fished => from f in Fleets from a in Ages where StateOf(f, a) >= 0 select (f, a);

    private int[] FirstStates => field ??= [.. Fleets.Select(f => Enumerable.Range(0, f).Sum(States))];

    private int FirstOfBiology => Size - model.Biology.Length * ages;

    public static double JointDensity(Stock stock, SamSettings model, Func<Parameter, double> theta, double[] u) =>
        new PlainSam(stock, model, theta, u).Density();

    private double Density()
    {
        double sum = model.Biology.Select(Biology).Sum() + (stock.Tags?.Rows.Sum(Tags) ?? 0);
        for (int y = 0; y < years; y++)
        {
            sum += Ages.Sum(a => Numbers(a, y)) + Fleets.Sum(f => Walk(f, y));
            var missing = new Queue<double>(u[(y * Size + ages + Fleets.Sum(States))..(y * Size + FirstOfBiology)]);
            for (int f = 0; f < stock.Fleets.Length; f++) sum += CatchOf(f, y).Density(y, missing);
            for (int k = 0; k < stock.Indices.Length; k++)
            {
                sum += stock.Indices[k].ContinuesSurvey ? 0 : SurveyFrom(k, y).Density(y, missing);
            }
            Assert.Empty(missing);
        }

        return sum + Enumerable.Range(years, Blocks - years).Sum(y => PlainSource.Unused(u[(y * Size)..(y * Size + FirstOfBiology)]));
    }

    private int StateOf(int f, int a) => fleets[f].FStates?[a] ?? Math.Min(a, ages - 2);

    private int States(int f) => (fleets[f].FStates?.Max() ?? ages - 2) + 1;

    private double LogF(int f, int state, int y) => u[y * Size + ages + FirstStates[f] + state];

    private double N(int a, int y) => Math.Exp(u[y * Size + a]);

    private double F(int f, int a, int y) => StateOf(f, a) < 0 ? 0 : Math.Exp(LogF(f, StateOf(f, a), y));

    private double Z(int a, int y) => Table(BiologyTable.NaturalMortality, a, y) + Fleets.Sum(f => F(f, a, y));

    private double Caught(int f, int a, int y) => N(a, y) * F(f, a, y) / Z(a, y) * (1 - Math.Exp(-Z(a, y)));

    private double Spawners(int a, int y) => N(a, y) * Table(BiologyTable.Maturity, a, y) * Math.Exp(
        -Fleets.Sum(f => F(f, a, y) * ((stock.Fleets[f].FBeforeSpawning ?? stock.FBeforeSpawning)?[a, y] ?? 0))
            - Table(BiologyTable.NaturalMortality, a, y) * (stock.MBeforeSpawning?[a, y] ?? 0));

    private double CatchWeight(int f, int a, int y) =>
        stock.Fleets[f].Weight?[a, y] ?? Table(stock.CatchWeight is null ? BiologyTable.Weight : BiologyTable.CatchWeight, a, y);

    private double Table(BiologyTable table, int a, int y) => Array.FindIndex(model.Biology, one => one.Table == table) is >= 0 and var i
        ? table == BiologyTable.Maturity ? 1 / (1 + Math.Exp(-X(i, a, y))) : Math.Exp(X(i, a, y))
        : stock.TableOf(table)[a, y];

    private double X(int table, int a, int y) => u[y * Size + FirstOfBiology + table * ages + a];

    private int Rows(BiologyTable table) => 10 + (table == BiologyTable.CatchWeight ? stock.LastCatchYear - stock.Years.First + 1 : years);

    private int GroupOf(Interval[] groups, int a) => Array.FindIndex(groups, group => group.Contains(stock.Ages.First + a));

    private double Biology(BiologyModel one, int i) => PlainBiology.Density(stock, one, theta, Rows(one.Table), (a, y) => X(i, a, y))
        + PlainSource.Unused(from y in Enumerable.Range(0, Blocks).Skip(Rows(one.Table)) from a in Ages select X(i, a, y));

    private double Tags(Recapture row)
    {
        double n = N(Math.Min(row.ReleaseYear - row.YearClass, stock.Ages.Last) - stock.Ages.First, row.ReleaseYear - stock.Years.First);
        double mean = theta(new(ParameterKind.TagSurvival, row.Kind)) * row.Released * row.Scanned / (stock.Tags.FishInUnit * n);
        double p = theta(new(ParameterKind.TagDispersion, row.Kind));
        return -NegativeBinomial.PMFLn(mean * p / (1 - p), p, (int)row.Found);
    }

    private double Numbers(int a, int y)
    {
        if (y == 0 && !model.InitialStates) return 0;
        double sd = theta(new(ParameterKind.NSd, GroupOf(model.NSd, a)));
        double shift = (a == 0 ? model.RecruitmentCentre : model.SurvivalCentre) switch
        {
            ProcessCentre.Mean => -sd * sd / 2,
            ProcessCentre.Mode => sd * sd,
            _ => 0,
        };
        double median = y == 0 ? theta(new(ParameterKind.InitialN, a))
            : Math.Exp(shift) * (a == 0 ? Recruits(y) : Alive(a - 1) + (a == ages - 1 && stock.HasPlusGroup ? Alive(a) : 0));
        return PlainSource.Multivariate([Math.Log(N(a, y) / median)], (_, _) => sd * sd, model.HeavyN.ElementAtOrDefault(a));

        double Alive(int age) => N(age, y - 1) * Math.Exp(-Z(age, y - 1));
    }

    private double Recruits(int y) => Curve(y) * ((model.RecruitmentAutocorrelation && y > 1) || model.Level == RecruitmentLevel.Ar1
        ? Math.Pow(N(0, y - 1) / Curve(y - 1), theta(new(ParameterKind.RecruitmentAutocorrelation)))
        : 1);

    private double Curve(int y)
    {
        int born = Math.Max(0, y - stock.Ages.First), period = model.RecruitmentPeriods.Count(first => first <= stock.Years.First + y);
        return model.Recruitment is { } shape
            ? PlainCurve.Of(shape.Key, theta).Recruits(Ages.Sum(a => Spawners(a, born) * Table(BiologyTable.Weight, a, born)))
            : model.Level == RecruitmentLevel.RandomWalk ? N(0, y - 1) : theta(new(ParameterKind.MeanRecruits, period));
    }

    private double Walk(int f, int y)
    {
        bool steps = y > 0 && !model.FBreakYears.Contains(stock.Years.First + y);
        int[] states = [.. Enumerable.Range(0, States(f))];
        FCorrelation kind = states.Length > 1 ? fleets[f].FCorrelation : FCorrelation.None;
        if (kind == FCorrelation.Separable) return Math.Log(states.Length) + (steps ? Separable(states, y) : 0);
        if (!steps && !(y == 0 && model.InitialStates)) return 0;
        double[] sd =
            [.. states.Select(s => theta(new(ParameterKind.FSd, GroupOf(fleets[f].FSd, Ages.First(a => StateOf(f, a) == s)), f)))];
        double rho = kind == FCorrelation.None
            ? 0
            : theta(new(model.SignedFCorrelation ? ParameterKind.SignedFCorrelation : ParameterKind.FCorrelation, Owner: f));
        return PlainSource.Multivariate(
            [.. states.Select(
                s => y == 0 ? LogF(f, s, 0) - Math.Log(theta(new(ParameterKind.InitialF, s, f))) : Walked(s, y) - Walked(s, y - 1))],
            (i, j) => sd[i] * sd[j] * (i == j ? 1 : Math.Pow(rho, kind == FCorrelation.Ar1 ? j - i : 1)),
            model.HeavyF);

        double Walked(int state, int year) => LogF(f, state, year) - (IsIdle(f, year) ? Math.Log(1e-6) : 0);
    }

    private bool IsIdle(int f, int y) =>
        stock.Fleets[f].ZerosAreIdle && stock.Fleets[f].Reported.InYear(Math.Min(y, stock.LastCatchYear - stock.Years.First)).Max() == 0;

    private double Separable(int[] states, int y)
    {
        return states[..^1].Sum(j => Part(0, U(j, y), U(j, y - 1), theta(new(ParameterKind.SeparableDrift, j))))
            + Part(1, V(y), V(y - 1), -theta(new(ParameterKind.SeparableDrift, states[^1])));

        double V(int year) => states.Average(s => LogF(0, s, year));

        double U(int j, int year) => LogF(0, j, year) - V(year);

        double Part(int kind, double now, double last, double drift) =>
            -Normal.PDFLn(theta(new(ParameterKind.SeparableCarry, kind)) * last + drift, theta(new(ParameterKind.SeparableSd, kind)), now);
    }

    private PlainSource CatchOf(int f, int y)
    {
        Fleet fleet = stock.Fleets[f];
        int[] members = fleet.IsSum ? fleet.SumOf : [f], listed = [.. Ages.Where(a => members.Any(one => StateOf(one, a) >= 0))];
        ErrorForm form = fleet.IsSum ? default : fleets[f].CatchForm;
        return new PlainSource([.. listed.Select(Cell)], form, Years(fleet.StatedYears), (i, j) => Correlation(listed[i], listed[j]))
        {
            IsIdle = year => IsIdle(f, year),
            TotalSd = () => theta(new(ParameterKind.CatchTotalSd, Owner: f)),
        };

        PlainCell Cell(int a)
        {
            double[] values = [.. fleet.Reported.AtAge(a).Select(c => c > 0 ? c : double.NaN)];
            double median = members.Sum(one => Caught(one, a, y));
            if (fleet.IsSum) return new(values, median, () => Math.Sqrt(OfSum(a, a)), GapsAreStates: true);
            foreach ((int i, ScaledCatch scaled) in model.ScaledCatches.Index())
            {
                bool isScaled = scaled.Years.Contains(stock.Years.First + y) && scaled.Ages.Contains(stock.Ages.First + a);
                if (isScaled) median /= theta(new(ParameterKind.CatchScale, i));
            }

            Parameter power = new(ParameterKind.CatchLinkPower, GroupOf(fleets[f].CatchSd, a), f);
            return new(
                values,
                median,
                () => Sd(CatchSd(f, a), fleet.Known?[a], f, a, y, IsLinked(f, a) ? Linked(CatchSd(f, a), theta(power), median) : null),
                IsLinked(f, a));
        }

        double Correlation(int a, int b) => fleet.IsSum ? OfSum(a, b) / Math.Sqrt(OfSum(a, a) * OfSum(b, b))
            : fleet.Known?[b].Correlations?[a][y] is { } known and not double.NaN ? known
            : CatchCorrelation(f, a, b);

        double OfSum(int a, int b) => members.Where(one => StateOf(one, a) >= 0 && StateOf(one, b) >= 0).Sum(one =>
            Share(one, a) * Share(one, b) * CatchSd(one, a) * CatchSd(one, b) * (a == b ? 1 : CatchCorrelation(one, a, b)));

        double Share(int one, int a) => F(one, a, y) / members.Sum(other => F(other, a, y));
    }

    private bool IsLinked(int f, int a) => fleets[f].LinkedCatchAges.Any(linked => linked.Contains(stock.Ages.First + a));

    private double CatchSd(int f, int a) =>
        theta(new(IsLinked(f, a) ? ParameterKind.CatchLinkScale : ParameterKind.CatchSd, GroupOf(fleets[f].CatchSd, a), f));

    private double CatchCorrelation(int f, int a, int b) => fleets[f].CatchForm.IsUnstructured
        ? Unstructured(
            ParameterKind.CatchLoading, f, Ages.Count(i => i < a && StateOf(f, i) >= 0), Ages.Count(i => i < b && StateOf(f, i) >= 0))
        : fleets[f].CorrelatedCatchAges?.Holds(new(stock.Ages.First + a, stock.Ages.First + b)) == true
            ? Math.Pow(0.5, Enumerable.Range(a + 1, b - a).Sum(i => theta(new(ParameterKind.CatchGap, i, f))))
            : 0;

    private double Unstructured(ParameterKind kind, int owner, int i, int j)
    {
        var l = Matrix<double>.Build.DenseIdentity(j + 1);
        for (int row = 1, next = 0; row <= j; row++)
        {
            for (int column = 0; column < row; column++) l[row, column] = theta(new(kind, next++, owner));
        }

        return l.Row(i).Normalize(2) * l.Row(j).Normalize(2);
    }

    private PlainSource SurveyFrom(int first, int y)
    {
        AbundanceIndex[] survey = [stock.Indices[first], .. stock.Indices.Skip(first + 1).TakeWhile(index => index.ContinuesSurvey)];
        return new PlainSource(
            [.. survey.Select((index, i) => Cell(index, first + i))], survey[0].Form, Years(survey[0].StatedYears), Correlation)
        {
            TotalSd = () => theta(new(ParameterKind.IndexTotalSd, Owner: first)),
        };

        double Correlation(int i, int j) => survey[j].Known?.Correlations?[i][y] is { } known and not double.NaN ? known
            : survey[0].Form.IsUnstructured ? Unstructured(ParameterKind.IndexLoading, first, i, j)
            : !survey[j].IsCorrelated ? 0
            : Math.Pow(0.5, Enumerable.Range(first + i + 1, j - i).Sum(k => theta(new(ParameterKind.IndexGap, k))));

        PlainCell Cell(AbundanceIndex index, int k)
        {
            double median = theta(new(ParameterKind.Q, k)) * Math.Pow(Measured(index, y), theta(new(ParameterKind.Power, k)));
            bool isTotal = index.Measures is IndexMeasure.TotalCatch or IndexMeasure.TotalLandings;
            return new(index.Values, median, isTotal ? OfTotal : Own, isTotal || index.HasVarianceLink);

            double OfTotal() =>
                Math.Sqrt(Fished.Sum(c => Math.Pow(CatchSd(c.F, c.A) * InWeight(index, c.F, c.A, y), 2))) / Measured(index, y);

            double Own()
            {
                double sd = theta(new(index.HasVarianceLink ? ParameterKind.IndexLinkScale : ParameterKind.IndexSd, index.SdGroup));
                double? linked = index.HasVarianceLink ? Linked(sd, theta(new(ParameterKind.IndexLinkPower, index.SdGroup)), median) : null;
                return Sd(Math.Sqrt(sd * sd + Math.Log(1 + Math.Pow(index.Cv?[y] ?? 0, 2))), index.Known, fleet: null, k, y, linked);
            }
        }
    }

    private double Measured(AbundanceIndex index, int y)
    {
        int[] covered = [.. index.Ages.Values().Select(age => age - stock.Ages.First)];
        return index.Measures switch
        {
            IndexMeasure.Numbers => covered.Sum(a => Alive(a, index.Timing)),
            IndexMeasure.Biomass => covered.Sum(a => Weight(a) * Alive(a, index.Timing)),
            IndexMeasure.Ssb => covered.Sum(a => Weight(a) * Spawners(a, y)),
            IndexMeasure.Vulnerable => covered.Sum(a => Weight(a) * Alive(a, index.Timing) * FleetF(a)) / covered.Max(FleetF),
            IndexMeasure.MeanF => (stock.MeanFAges ?? stock.Ages).Values().Average(age => Fleets.Sum(f => F(f, age - stock.Ages.First, y))),
            IndexMeasure.Fishable =>
                Fished.Sum(c => F(c.F, c.A, y) * Alive(c.A, 0.5) * CatchWeight(c.F, c.A, y)) / Fished.Sum(c => F(c.F, c.A, y)),
            _ => Fished.Sum(c => InWeight(index, c.F, c.A, y)),
        };

        double Alive(int a, double timing) => N(a, y) * Math.Exp(-timing * Z(a, y));

        double Weight(int a) => index.Weight?[a, y] ?? Table(BiologyTable.Weight, a, y);

        double FleetF(int a) => F(index.Fleet ?? 0, a, y) * (index.CatchShare?[a, y] ?? 1);
    }

    private double InWeight(AbundanceIndex index, int f, int a, int y) => Caught(f, a, y) * (index.Measures == IndexMeasure.TotalLandings
        ? (stock.Fleets[f].LandedShare?[a, y] ?? 1) * (stock.Fleets[f].LandedWeight?[a, y] ?? CatchWeight(f, a, y))
        : CatchWeight(f, a, y));

    private double Sd(double usual, KnownErrors known, int? fleet, int row, int y, double? linked)
    {
        int extra = Array.FindIndex(model.ExtraSds, one =>
            one.Blocks.Any(block => block.Fleet == fleet && block.Rows.Contains(row) && block.Years.Contains(stock.Years.First + y)));
        return known?.Weights?[y] is > 0 and var w ? known.AreVariances ? Math.Sqrt(w) : usual / Math.Sqrt(w)
            : extra >= 0 ? usual * theta(new(ParameterKind.ExtraSd, extra))
            : linked ?? usual;
    }

    private static double Linked(double scale, double power, double median) => Math.Sqrt(Math.Log(1 + scale * Math.Pow(median, power - 1)));

    private bool[] Years(Interval? stated) => [.. stock.Years.Values().Select(year => stated?.Contains(year) == true)];
}
