using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;

using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Sets the weight and fecundity of each projected year of an annual stock, where they are not simply the life table's.</summary>
internal sealed class YearlyBiology(Outlook shape, Futures futures)
{
    private readonly FutureBiology? biology = shape.Biology;

    /// <summary>Resampled years leave the path without random error at their mean.</summary>
    private readonly bool takesYears = shape.Biology is { Years.Length: > 0 } && (shape.Biology.IsInOrder || futures.IsRandom);

    /// <summary>Null if the life table's stand in every year.</summary>
    public static YearlyBiology? Of(Outlook shape, Futures futures) =>
        new YearlyBiology(shape, futures) is var yearly && (yearly.takesYears || shape.Biology is { Years: [] } || shape.Shifts.Length > 0)
            ? yearly
            : null;

    /// <param name="year">Counted from the first projected one. Each must come in turn.</param>
    /// <param name="numbers">At the start of the year.</param>
    public void Apply(int year, Pack[] numbers, Pack[] weight, Pack[] fecundity)
    {
        if (biology?.Process is { } process) Step(process, year, numbers, weight, fecundity);
        else if (biology?.Density is { } density) density.Apply(numbers, yearsOn: year + 1, weight, fecundity);
        else TakeYears(year, weight, fecundity);
        if (biology?.Modelled is [_, ..]) TakeModelled(year, weight, fecundity);

        if (Shift.In(shape.Shifts, year) is not { } shift) return;
        for (int age = 0; age < weight.Length; age++)
        {
            fecundity[age] = shift.Weight * Vector512.Min(weight[age], shift.Maturity * fecundity[age]);
            weight[age] *= shift.Weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(BiologyProcess process, int year, Pack[] numbers, Pack[] weight, Pack[] fecundity)
    {
        Pack density = process.Seen is not { } seen ? Pack.Zero
            : Vector512.Clamp(DensityDependence.LogAbundance(numbers), Vector512.Create(seen.Lowest), Vector512.Create(seen.Highest))
                - Vector512.Create(seen.Mean);

        futures.Weight!.Step(year, density);
        futures.Maturity!.Step(year, density);
        for (int age = 0; age < weight.Length; age++)
        {
            Pack maturity = Vector512.Create(process.LatestMaturity[age]) + futures.Maturity.Change(age);
            weight[age] = process.LatestWeight[age] * Packs.Exp(futures.Weight.Change(age));
            fecundity[age] = weight[age] * Vector512.Clamp(maturity, Pack.Zero, Pack.One);
        }
    }

    private void TakeModelled(int year, Pack[] weight, Pack[] fecundity)
    {
        for (int age = 0; age < weight.Length; age++)
        {
            Pack maturity =
                futures.Modelled[(int)BiologyTable.Maturity]?[year][age] ?? fecundity[age] / (weight[age] + Vector512.Create(1e-300));
            weight[age] = futures.Modelled[(int)BiologyTable.Weight]?[year][age] ?? weight[age];
            fecundity[age] = weight[age] * maturity;
        }
    }

    private void TakeYears(int year, Pack[] weight, Pack[] fecundity)
    {
        for (int lane = 0; lane < Packs.Lanes; lane++)
        {
            BiologyYear? taken = takesYears ? biology!.Years[biology.IsInOrder ? year : futures.BiologyYear[year, lane]] : null;
            Packs.SetLane(weight, lane, taken?.Weight ?? shape.Life.Weight);
            Packs.SetLane(fecundity, lane, taken?.Fecundity ?? shape.Life.Fecundity);
        }
    }
}
