namespace ChubMackerel.Assessment.Stocks;

/// <summary>Simulated data, and the true numbers and F behind them.</summary>
internal sealed record SimulatedStock(Stock Stock, AgeYearTable Numbers, AgeYearTable F)
{
    public FurtherStates Further { get; init; } = FurtherStates.None;
}
