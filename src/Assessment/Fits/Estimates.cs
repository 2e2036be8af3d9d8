using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A fit's point estimates, which are all that its predictions need.</summary>
internal sealed record Estimates(ParameterValue[] Parameters, AgeYearTable Numbers, AgeYearTable F)
{
    public FurtherStates Further { get; init; } = FurtherStates.None;

    /// <summary>The F of each fleet, though there be only one.</summary>
    public AgeYearTable[] FleetF() => Further.FleetF is [] ? [F] : Further.FleetF;

    /// <summary>The stock <see cref="EstimatedStock.AsEstimated"/>. It is the one that the methods below, and all advice, take.</summary>
    public Stock Showing(Stock data) => data.AsEstimated(Further);

    /// <summary>A life table that is fished at the mean F of some years, counted from 0.</summary>
    public LifeTable Fishing(LifeTable life, Interval years) =>
        Further.FleetF is [] ? life.FishedAt(F.MeanOver(years)) : life.FishedBy([.. Further.FleetF.Select(f => f.MeanOver(years))]);

    public double ValueOf(Parameter parameter)
    {
        foreach (ParameterValue given in Parameters)
        {
            if (given.Parameter == parameter) return given.Value;
        }

        throw new ArgumentException($"There is no {parameter.Kind}.", nameof(parameter));
    }

    public Estimates FirstYears(int count) =>
        this with { Numbers = Numbers.FirstYears(count), F = F.FirstYears(count), Further = Further.Map(table => table.FirstYears(count)) };

    /// <summary>The predicted catch in weight at each age, in a year counted from 0.</summary>
    public IEnumerable<double> CatchInWeight(Stock stock, CatchEquation equation, int year) => Enumerable.Range(0, F.Ages).Select(age =>
        Numbers[age, year] * equation.ShareCaught(F[age, year], stock.NaturalMortality[age, year]) * stock.WeightInCatch[age, year]);

    /// <summary>Log observed less log predicted, for each index by year.</summary>
    public double[][] IndexResiduals(Stock stock) =>
        [
            .. stock.Indices.Select(
                (index, k) => index.Values.Select((value, y) => Math.Log(value) - LogPredictedIndex(stock, k, y)).ToArray()),
        ];

    /// <summary>log(q·X^power) for index k.</summary>
    public double LogPredictedIndex(Stock stock, int k, int year) =>
        Math.Log(ValueOf(new(ParameterKind.Q, k))) + ValueOf(new(ParameterKind.Power, k)) * Math.Log(
            stock.Abundance(stock.Indices[k], year, Numbers, F));
}
