using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SDs and correlations of one source's log observations in one year.</summary>
internal sealed class SourceErrors(SamScope scope, SourceStructure source)
{
    /// <summary>The SD of its group. Under a variance link it is the link's scale.</summary>
    public Expr BaseLogSd(int i) =>
        scope.Theta.Link(source.OfGroup(source.Series[i].IsLinked ? source.Kinds.LinkScale : source.Kinds.Sd, i));

    /// <summary>The first of these that applies: a weight, an extra SD, the variance link, and the group's SD with any CV.</summary>
    public Expr LogSd(int i, Expr mean, Expr on, Expr cv)
    {
        ErrorStructure errors = source.Series[i];
        Expr own = cv.Is(0) ? BaseLogSd(i) : 0.5 * Expr.Log(Expr.Exp(2 * BaseLogSd(i)) + Expr.Log(1 + Expr.Square(cv)));
        Expr logSd = errors.IsLinked ? Linked(i, mean, on) : own;
        foreach (int extra in Enumerable.Reverse(errors.ExtraSds))
        {
            logSd = Either(
                scope.Switch((data, year) => HasExtra(data, extra, i, year)), own + scope.Theta.Link(ParameterKind.ExtraSd, extra), logSd);
        }

        if (errors.Weighing == Weighing.None) return logSd;
        Expr halfLog =
            scope.Column((data, year) => Known(data.Stock, i)!.Weights![year] is > 0 and var weight ? 0.5 * Math.Log(weight) : 0);
        return Either(
            scope.Switch((data, year) => Known(data.Stock, i)!.Weights![year] > 0),
            errors.Weighing == Weighing.Variances ? halfLog : own - halfLog,
            logSd);
    }

    /// <summary>Of a series and one that is not later: the year's known one if there is any, and otherwise the model's.</summary>
    public Expr Correlation(int i, int j) => i == j || !source.HasKnownCorrelations ? Modelled(i, j) : Either(
        scope.Switch((data, year) => double.IsFinite(KnownCorrelation(data.Stock, i, j, year))),
        scope.Column((data, year) => KnownCorrelation(data.Stock, i, j, year) is var known && double.IsFinite(known) ? known : 0),
        Modelled(i, j));

    /// <summary>Ages a distance d apart correlate by 0.5^d, unless the correlation is unstructured.</summary>
    public Expr Modelled(int i, int j)
    {
        if (i == j) return 1;
        if (source.Form.IsUnstructured) return Unstructured(source.Listed().IndexOf(i), source.Listed().IndexOf(j));
        Expr correlation = 1;
        for (int k = j + 1; k <= i; k++)
        {
            correlation *= source.Series[k].IsCorrelated ? Expr.Exp(Math.Log(0.5) * Expr.Exp(scope.Theta.Link(source.Gap(k)))) : 0;
        }

        return correlation;
    }

    private static Expr Either(Expr on, Expr then, Expr otherwise) => on * then + (1 - on) * otherwise;

    /// <summary>L·Lᵀ scaled to a unit diagonal, where L has ones on its own.</summary>
    private Expr Unstructured(int row, int column)
    {
        return column < 0 || row < 0 ? 0 : Product(row, column) / Expr.Sqrt(Product(row, row) * Product(column, column));

        Expr Product(int a, int b) => Expr.Sum(Enumerable.Range(0, b + 1).Select(k => Loading(a, k) * Loading(b, k)));

        Expr Loading(int a, int k) => a == k ? 1 : scope.Theta.Link(source.Loading(a, k));
    }

    /// <summary>The variance is log(1 + a·prediction^(b − 1)).</summary>
    private Expr Linked(int i, Expr mean, Expr on)
    {
        Expr power = Expr.Exp(scope.Theta.Link(source.OfGroup(source.Kinds.LinkPower, i)));
        return 0.5 * Expr.Log(Expr.Log(1 + Expr.Exp(on * BaseLogSd(i) + (power - 1) * (on * mean))));
    }

    private KnownErrors? Known(Stock stock, int i) =>
        source.IsSurvey ? stock.Indices[source.Number + i].Known : stock.Fleets[source.Number].Known?[i];

    private double KnownCorrelation(Stock stock, int i, int j, int year) => Known(stock, i)?.Correlations?[j][year] ?? double.NaN;

    private bool HasExtra(SamData data, int extra, int i, int year) => Array.Exists(data.Settings.ExtraSds[extra].Blocks, block =>
        block.Years.Contains(data.Stock.Years.First + year)
        && (source.IsSurvey
            ? block.Fleet is null && block.Rows.Contains(source.Number + i) : block.Fleet == source.Number && block.Rows.Contains(i)));
}
