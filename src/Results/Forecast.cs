namespace ChubMackerel.Results;

/// <summary>The ICES short-term forecast.</summary>
/// <param name="Years">From its base year.</param>
/// <param name="Replicates">0 for one path without random error.</param>
internal sealed record Forecast(double[] Years, int Replicates, Named<ForecastOption> Options);

/// <summary>It has either a failure or bands.</summary>
internal sealed record ForecastOption(
    string Description, string? Failure, Keyed<Quantity, Band>? Bands = null, Named<Band>? CatchByFleet = null);

/// <summary>By year, with the 2.5% and 97.5% quantiles.</summary>
internal sealed record Band(double[] Median, double[] Low, double[] High);

/// <summary>
/// A row of the ICES catch-options table: the medians of what an option takes in a year, and of what that leaves in the next.
/// </summary>
/// <param name="SsbChange">The next year's SSB over this year's, less 1.</param>
/// <param name="CatchChange">This year's catch over the last's, less 1.</param>
internal sealed record ForecastRow(
    string Option,
    double Year,
    double Catch,
    double Landings,
    double Discards,
    double MeanF,
    double LandingsMeanF,
    double DiscardsMeanF,
    double Ssb,
    double NextSsb,
    double SsbChange,
    double CatchChange)
{
    public static IEnumerable<ForecastRow> In(Forecast forecast) =>
        from y in Enumerable.Range(0, forecast.Years.Length)
        from option in forecast.Options
        where option.Value.Bands is not null
        select Of(option.Key, forecast.Years[y], (quantity, later) => (option.Value.Bands!.Find(quantity)?.Median).At(y + later));

    private static ForecastRow Of(string option, double year, Func<Quantity, int, double> median) => new(
        option,
        year,
        median(Quantity.Catch, 0),
        median(Quantity.Landings, 0),
        median(Quantity.Discards, 0),
        median(Quantity.MeanF, 0),
        median(Quantity.LandingsMeanF, 0),
        median(Quantity.DiscardsMeanF, 0),
        median(Quantity.Ssb, 0),
        median(Quantity.Ssb, 1),
        SsbChange: median(Quantity.Ssb, 1) / median(Quantity.Ssb, 0) - 1,
        CatchChange: median(Quantity.Catch, 0) / median(Quantity.Catch, -1) - 1);
}
