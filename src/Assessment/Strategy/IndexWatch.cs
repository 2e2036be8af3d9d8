using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>
/// The indices of eight replicates, for a rule that needs no other data: what <see cref="Monitoring"/> gives, but far sooner.
/// </summary>
/// <remarks>
/// Their errors are drawn beforehand by the operating model, for a stock that stays as it was last estimated. That is exact unless the
/// variance depends on the prediction.
/// </remarks>
internal sealed class IndexWatch
{
    private readonly Population population;
    private readonly Stock typical;
    private readonly Pack[] powers;

    /// <summary>log q plus the error, by index and year.</summary>
    private readonly Pack[][] offsets;

    public IndexWatch(TrueStocks stocks)
    {
        (population, typical) = (stocks.Population, Monitoring.TypicalYear(stocks.Origin.Stock, stocks.Origin.BiologyYears));
        int years = stocks.Years.Count;
        Stock design =
            typical.WithCatchWhere((_, _) => false).Spliced(stocks.Years, typical, (one, _) => [.. Enumerable.Repeat(one[0], years)]);
        (powers, offsets) = (new Pack[design.Indices.Length], [.. design.Indices.Select(_ => new Pack[years])]);
        foreach ((int lane, World world) in stocks.Worlds.Index())
        {
            var operating = OperatingModel.Of(stocks.Origin, world.Truth);
            int latest = stocks.Years.First - 1 - stocks.Origin.Stock.Years.First;
            LifeTable life = world.Outlook.Life;
            Estimates state = operating.Truth with
            {
                Numbers = Steady([.. world.Truth.Numbers.InYear(latest)]),
                F = Steady(life.Seasons[0].F),
                Further = new([.. life.Fleets.Select(fleet => Steady(fleet.F))], Biology: []),
            };
            Stock seen = operating.Observe(design, state, stocks.Stream("indices", lane) ?? RandomStream.Median),
                shown = state.Showing(design);
            foreach ((int k, AbundanceIndex index) in seen.Indices.Index())
            {
                double power = Packs.Lane(powers, k, lane) = state.ValueOf(new(ParameterKind.Power, k));
                double measured = power * Math.Log(shown.Abundance(shown.Indices[k], year: 0, state.Numbers, state.F));
                Packs.SetLane(offsets[k], lane, Array.ConvertAll(index.Values, value => Math.Log(value) - measured));
            }
        }

        AgeYearTable Steady(double[] atAge) => AgeYearTable.From(atAge.Length, years, (age, _) => atAge[age]);
    }

    /// <summary>The log of an index in the year that has just been fished. A closed fishery has no vulnerable index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pack LogIndex(int k, Pack multiple)
    {
        AbundanceIndex index = typical.Indices[k];
        (Pack sum, Pack largest) = (Pack.Zero, index.Measures == IndexMeasure.Vulnerable ? Pack.Zero : Pack.One);
        for (int age = index.Ages.First - typical.Ages.First; age <= index.Ages.Last - typical.Ages.First; age++)
        {
            Pack weight = index.Weight is { } own ? Vector512.Create(own[age, 0]) : population.WeightAt(age);
            Pack fish = population.StartingNumbers(age);
            if (index.Timing > 0)
            {
                fish *= Packs.Exp(-index.Timing * (population.NaturalMortalityAt(age) + multiple * population.CurrentFAt(age)));
            }
            if (index.Measures == IndexMeasure.Vulnerable)
            {
                Pack f = index.Fleet is { } fleet
                    ? population.Fleets!.CurrentF(fleet, age) : population.CurrentFAt(age) * typical.CatchShare(index, age, 0);
                (fish, largest) = (fish * f, Vector512.Max(largest, f));
            }

            sum += fish * (index.Measures == IndexMeasure.Numbers ? Pack.One
                : index.Measures != IndexMeasure.Ssb ? weight
                : index.Weight is null ? population.SpawningAt(age)
                : weight * population.SpawningAt(age) / (population.WeightAt(age) + Vector512.Create(1e-300)));
        }

        Packs.Log(Vector512.Max(sum / largest, Vector512.Create(1e-300)), out Pack log);
        Pack isSeen = index.Measures == IndexMeasure.Vulnerable ? Vector512.GreaterThan(population.Catch, Pack.Zero) : Pack.AllBitsSet;
        return Vector512.ConditionalSelect(isSeen, offsets[k][population.Year] + powers[k] * log, Vector512.Create(double.NaN));
    }
}
