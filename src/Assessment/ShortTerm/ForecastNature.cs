using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.ShortTerm;

/// <summary>Where the replicates of a short-term forecast start, and what each meets. Parameters stay at their estimates.</summary>
internal sealed class ForecastNature
{
    private readonly Stock stock;
    private readonly ForecastBasis basis;
    private readonly RandomStream ofStarts, ofYears;
    private readonly Func<RandomStream, Estimates> startOf;
    private readonly Func<RandomStream, double[][]>? stepsInF;
    private readonly FieldProcess[] modelled;
    private readonly ForecastBiology[] ofData;
    private readonly double[] recruits, sd;

    /// <summary>Each replicate's modelled biology in the model's last year.</summary>
    private ForecastBiology[] ofLastYear = [];

    public ForecastNature(ForecastUnit unit, CancellationToken cancellation)
    {
        (stock, basis) = (unit.Stock, unit.Basis);
        (ofStarts, ofYears) = (new(unit.Seed, "forecast-start", 0), new(unit.Seed, "forecast", 0));
        Estimates estimates = unit.Fit.Estimates();
        startOf = IsRandom ? unit.Model.JointDraws(stock, unit.Fit, new(BaseYear), cancellation) : _ => estimates;
        modelled = unit.Model.BiologyOf(stock, estimates);
        ofData = [.. (basis.Years with { Last = basis.Years.Last + 1 }).Values().Select(year => OfData(year - stock.Years.First))];
        recruits = [.. stock.Columns(basis.RecruitmentYears).Values().Select(year => estimates.Numbers[0, year])];

        // The errors are normal, whatever tails the model has.
        SamSettings normal = unit.Model with { HeavyF = 0, HeavyN = [] };
        sd = normal.ProcessOf(stock, estimates).Sd;
        if (basis.SelectivityYears is { } years)
        {
            double[] f = estimates.F.MeanOver(stock.Columns(years));
            Selectivity = [.. f.Select(own => own / stock.MeanFRows.Values().Average(age => f[age]))];
        }
        else if (basis.HasNoiseInF && IsRandom)
        {
            stepsInF = new SamSimulator(stock, normal, estimates).StepsInF(estimates);
        }
    }

    /// <summary>F at age over mean F, if it is set.</summary>
    public double[]? Selectivity { get; }

    private bool IsRandom => basis.Replicates > 0;

    private int BaseYear => basis.Years.First - stock.Years.First;

    /// <summary>Draws from the joint normal distribution of the base year's states, which includes the parameters' errors.</summary>
    public ForecastState[] Start()
    {
        ofLastYear = new ForecastBiology[Math.Max(1, basis.Replicates)];
        return [.. ofLastYear.Select((_, r) =>
        {
            Estimates own = startOf(ofStarts.Branch(r));
            ofLastYear[r] = Estimated(stock.Years.Count - 1);
            return new ForecastState(
                [.. own.Numbers.InYear(BaseYear)],
                [.. own.FleetF().Select(f => f.InYear(BaseYear).ToArray())],
                Estimated(BaseYear),
                stock.MeanFRows,
                stock.HasPlusGroup);

            ForecastBiology Estimated(int year) => own.Further.Biology.Aggregate(
                ofData[year - BaseYear], (biology, table) => With(biology, table.Table, [.. table.Values.InYear(year)]));
        })];
    }

    /// <summary>
    /// Recruits are drawn from the estimates of some years, whatever the fitted curve, and even for a year of the model's.
    /// </summary>
    /// <param name="before">The replicate in the year before.</param>
    public ForecastChance Chance(int replicate, int year, ForecastState before)
    {
        RandomStream random = IsRandom ? ofYears.Branch(replicate).Branch(year) : RandomStream.Median;
        return new ForecastChance(
            year == stock.Years.Last ? ofLastYear[replicate] : modelled.Aggregate(ofData[year - basis.Years.First], Next),
            IsRandom ? recruits[random.NextIndex(recruits.Length)] : recruits.Average(),
            Array.ConvertAll(sd, own => own * random.NextNormal()),
            stepsInF?.Invoke(random));

        ForecastBiology Next(ForecastBiology biology, FieldProcess process) => With(biology, process.Table, process.Next(
            process.Table switch
            {
                BiologyTable.Weight => before.Biology.Weight,
                BiologyTable.CatchWeight => before.Biology.Fleets[0].Weight,
                BiologyTable.Maturity => before.Biology.Maturity,
                _ => before.Biology.M,
            },
            random));
    }

    private ForecastBiology With(ForecastBiology biology, BiologyTable table, double[] values) => table switch
    {
        BiologyTable.Weight => biology with
        {
            Weight = values,
            Fleets = [.. biology.Fleets.Select((fleet, f) => WeighsAsStock(f) ? fleet with { Weight = values } : fleet)],
        },
        BiologyTable.CatchWeight => biology with { Fleets = [biology.Fleets[0] with { Weight = values }] },
        BiologyTable.Maturity => biology with { Maturity = values },
        _ => biology with { M = values },
    };

    private bool WeighsAsStock(int fleet) => (stock.Fleets[fleet].Weight ?? stock.CatchWeight) is null;

    /// <summary>
    /// The data's own row, or else the mean of those of the averaging years that they have. Those of the catch end with it.
    /// </summary>
    private ForecastBiology OfData(int year)
    {
        (int lastOfStock, int lastOfCatch) = (stock.Years.Count - 1, stock.CatchSpan()!.Value.Last);
        double[] weight = Table(BiologyTable.Weight), none = new double[stock.Ages.Count];
        return new(
            weight,
            weight,
            Table(BiologyTable.Maturity),
            Table(BiologyTable.NaturalMortality),
            Row(stock.MBeforeSpawning, lastOfStock) ?? none,
            [
                .. stock.Fleets[..stock.FleetCount].Select((fleet, f) => new FleetYear(
                    WeighsAsStock(f) ? weight : Row(stock.WeightInCatchOf(f), lastOfCatch)!,
                    Row(stock.FBeforeSpawningOf(f), lastOfStock) ?? none,
                    Row(fleet.LandedShare, lastOfCatch) ?? Array.ConvertAll(none, _ => 1.0),
                    Row(fleet.LandedWeight, lastOfCatch))),
            ]);

        double[] Table(BiologyTable table) => Row(stock.TableOf(table), lastOfStock)!;

        double[]? Row(AgeYearTable? table, int last)
        {
            Interval averaged = year <= last ? new(year, year) : stock.Columns(basis.AverageYears);
            return table?.MeanOver(new(Math.Min(averaged.First, last), Math.Min(averaged.Last, last)));
        }
    }
}
