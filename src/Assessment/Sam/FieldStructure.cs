using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Expressions;

namespace ChubMackerel.Assessment.Sam;

/// <summary>What shapes a table of modelled biology, whose states X are log values, or logits of maturity.</summary>
/// <param name="MeanOfAge">Which group each age belongs to; likewise the next.</param>
/// <param name="YearsBeyond">How many years the process runs past the stock's last.</param>
internal sealed record FieldStructure(BiologyTable Table, bool LinksPlusGroup, int[] MeanOfAge, int[] SdOfAge, int YearsBeyond)
{
    /// <summary>The process runs so many years past its table, as in the ICES SAM. That changes the likelihood.</summary>
    public const int FurtherYears = 10;

    public bool IsShare => Table == BiologyTable.Maturity;

    /// <summary>The weights in the catch end with the catch.</summary>
    public static FieldStructure Of(Stock stock, BiologyModel model) => new(
        model.Table,
        model.LinksPlusGroup,
        stock.Ages.GroupOfEach(model.MeanAges),
        stock.Ages.GroupOfEach(model.SdAges),
        model.Table == BiologyTable.CatchWeight
            ? Math.Max(0, FurtherYears + 1 + (stock.CatchSpan()?.Last ?? 0) - stock.Years.Count)
            : FurtherYears);

    public IEnumerable<Parameter> Parameters() =>
    [
        .. SamParameters.Each(ParameterKind.BiologyLink, LinksPlusGroup ? 3 : 2, (int)Table),
        Of(ParameterKind.BiologySd),
        .. SamParameters.Each(ParameterKind.BiologyMean, MeanOfAge.Max() + 1, (int)Table),
        .. SamParameters.Each(
            IsShare ? ParameterKind.MaturityPrecision : ParameterKind.BiologyError, IsShare ? 1 : SdOfAge.Max() + 1, (int)Table),
    ];

    public Parameter Of(ParameterKind kind, int position = 0) => new(kind, position, (int)Table);

    public Expr ValueOf(Expr state) => IsShare ? Expr.InverseLogit(state) : Expr.Exp(state);

    public double StateOf(double value) => IsShare ? LinkFunction.Logit.Of(Math.Clamp(value, 1e-15, 1 - 1e-15)) : Math.Log(value);

    /// <summary>Year after year. Those beyond the table repeat its last.</summary>
    public double[] StatesOf(AgeYearTable values, int years) =>
        [.. Enumerable.Range(0, years).SelectMany(year => values.InYear(Math.Min(year, values.Years - 1))).Select(StateOf)];
}
