using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;
using ChubMackerel.Numerics.Randomness;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>
/// The r tags found of one release are negative binomial with mean μ = survival · released · scanned / N and variance μ/p, where N is
/// the year class at release. With size k = μ·p/(1 − p), the log density is log Γ(r + k) − log Γ(k) − log r! + k·log p + r·log(1 − p).
/// </summary>
/// <remarks>
/// The first two terms cancel at r = 0 and are log k at r = 1. So the rows of one age are summed, but for those with more tags found.
/// </remarks>
internal sealed class TagTerm(SamScope scope)
{
    public static TagStructure[] StructureOf(Stock stock) => stock.Tags is null ? [] :
    [
        .. from row in stock.Tags.Rows
           group row by (row.Kind, Age: row.AgeIn(stock.Ages)) into alike
           orderby alike.Key
           select new TagStructure(
               alike.Key.Kind, alike.Key.Age,
               alike.GroupBy(row => row.ReleaseYear).Max(year => year.Count(row => row.Found is not (0 or 1)))),
    ];

    /// <summary>For each row, the recaptures less their mean, over their SD.</summary>
    public static double[] Residuals(Stock stock, Func<Parameter, double> valueOf, AgeYearTable numbers) =>
    [
        .. from row in stock.Tags?.Rows ?? []
           let mean = Mean(row, stock, valueOf, numbers)
           select (row.Found - mean) / Math.Sqrt(mean / valueOf(new(ParameterKind.TagDispersion, row.Kind))),
    ];

    /// <summary>New recaptures: Poisson counts whose means have a gamma distribution.</summary>
    public static Tagging? Draw(Stock stock, Func<Parameter, double> valueOf, AgeYearTable numbers, RandomStream random)
    {
        if (stock.Tags is not { Rows: [_, ..] } tags) return stock.Tags;
        Random source = random.NextSource();
        return tags with { Rows = [.. tags.Rows.Select(row => row with { Found = Found(row) })] };

        double Found(Recapture row)
        {
            double mean = Math.Min(Mean(row, stock, valueOf, numbers), 1e8), p = valueOf(new(ParameterKind.TagDispersion, row.Kind));
            if (random.IsMedian || !(mean > 0)) return Math.Round(mean);
            return Gamma.Sample(source, shape: mean * p / (1 - p), rate: p / (1 - p)) is > 0 and var rate
                ? Poisson.Sample(source, rate) : 0;
        }
    }

    public Expr Density() => Expr.Sum(scope.Structure.Tags.Select(Density));

    /// <summary>released · scanned, for N in the stock's unit.</summary>
    private static double Exposure(Recapture row, Stock stock) => row.Released * row.Scanned / stock.Tags!.FishInUnit;

    private static double Mean(Recapture row, Stock stock, Func<Parameter, double> valueOf, AgeYearTable numbers) =>
        valueOf(new(ParameterKind.TagSurvival, row.Kind)) * Exposure(row, stock)
        / numbers[row.AgeIn(stock.Ages), row.ReleaseYear - stock.Years.First];

    private Expr Density(TagStructure group)
    {
        Expr logitP = scope.Theta.Link(ParameterKind.TagDispersion, group.Kind);
        Expr logSizePerExposure = Expr.Log(Expr.InverseLogit(scope.Theta.Link(ParameterKind.TagSurvival, group.Kind))) + logitP
            - scope.ThisYear.LogN(group.Age);
        Expr logDensity = Expr.Log(Expr.InverseLogit(logitP)) * Sum(Exposure) * Expr.Exp(logSizePerExposure)
            + Expr.Log(Expr.InverseLogit(-logitP)) * Sum((row, _) => row.Found)
            + Sum((row, _) => row.Found == 1 ? 1 : 0) * logSizePerExposure
            + Sum((row, stock) => row.Found == 1 ? Math.Log(Exposure(row, stock)) : -SpecialFunctions.GammaLn(row.Found + 1));
        foreach (int i in Enumerable.Range(0, group.Rows))
        {
            // A year that has fewer such rows finds 0 in the rest.
            Expr size =
                scope.Column((data, year) => Many(data, year, i) is { } row ? Exposure(row, data.Stock) : 1) * Expr.Exp(logSizePerExposure);
            logDensity += Expr.LogGamma(scope.Column((data, year) => Many(data, year, i)?.Found ?? 0) + size) - Expr.LogGamma(size);
        }

        return -logDensity;

        IEnumerable<Recapture> Rows(SamData data, int year) => data.Recaptures![(group.Kind, group.Age, year)];

        Recapture? Many(SamData data, int year, int i) => Rows(data, year).Where(row => row.Found is not (0 or 1)).ElementAtOrDefault(i);

        Expr Sum(Func<Recapture, Stock, double> of) => scope.Column((data, year) => Rows(data, year).Sum(row => of(row, data.Stock)));
    }
}
