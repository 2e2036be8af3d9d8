using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>The projection loop: eight replicates of a stock, one in each lane, taken forward a year at a time.</summary>
/// <remarks>
/// A year is <see cref="BeginYear"/>, then <see cref="Fish"/> as often as it takes to settle on an F, then <see cref="EndYear"/>.
/// The outlooks may differ in every number, but not in shape.
/// </remarks>
internal sealed class Population
{
    /// <summary>SSB never falls below this, nor needs to be above a millionth of the latest, so a collapsed stock stays finite.</summary>
    private const double SsbFloor = 1e-4;

    private readonly Outlook shape;
    private readonly LifeTable life;
    private readonly Futures futures;
    private readonly Pack[][] m, f, catchWeight;
    private readonly Pack[] weight, fecundity, start, n, pastSsb;
    private Pack alpha, beta, floor, pastRecruits;
    private double[]? fleetShare;
    private int year;

    public Population(Outlook shape, Futures futures)
    {
        (this.shape, life, this.futures) = (shape, shape.Life, futures);
        (m, f, catchWeight) = (BySeason(), BySeason(), BySeason());
        (weight, fecundity, start, n) = (new Pack[life.Cells], new Pack[life.Cells], new Pack[life.Cells], new Pack[life.Cells]);
        pastSsb = new Pack[shape.PastSsb.Length];

        Pack[][] BySeason() => [.. life.Seasons.Select(_ => new Pack[life.Cells])];
    }

    /// <summary>Each lane's, as <see cref="Load"/> was given them.</summary>
    public Outlook[] Outlooks { get; private set; } = [];

    /// <summary>This and the next four are what the last call of <see cref="Fish"/> gave.</summary>
    public Pack Ssb { get; private set; }

    public Pack Biomass { get; private set; }

    public Pack Recruits { get; private set; }

    public Pack Catch { get; private set; }

    /// <summary>The part of the catch whose F the multiple applies to: one fleet's, or else all of it.</summary>
    public Pack FleetCatch { get; private set; }

    /// <summary>The largest current F that the multiple applies to.</summary>
    public Pack LargestF { get; private set; }

    private bool IsKnownYear => year < shape.Known.Length;

    public void Load(Outlook[] outlooks)
    {
        if (Outlooks.Length > 0 && Outlooks.SequenceEqual(outlooks, ReferenceEqualityComparer.Instance)) return;
        Outlooks = outlooks;
        for (int s = 0; s < life.Seasons.Length; s++)
        {
            Fill(m[s], outlook => outlook.Life.Seasons[s].M);
            Fill(f[s], outlook => outlook.Life.Seasons[s].F);
            Fill(catchWeight[s], outlook => outlook.Life.Seasons[s].CatchWeight);
        }

        Fill(weight, outlook => outlook.Life.Weight);
        Fill(fecundity, outlook => outlook.Life.Fecundity);
        (alpha, beta) = (Each(outlook => outlook.Curve.Alpha), Each(outlook => outlook.Curve.Beta));
        floor = Each(outlook => Math.Min(SsbFloor, 1e-6 * outlook.Marks[Amount.LatestSsb]));
    }

    public Pack Each(Func<Outlook, double> valueOf)
    {
        Span<double> lanes = stackalloc double[Packs.Lanes];
        for (int lane = 0; lane < lanes.Length; lane++) lanes[lane] = valueOf(Outlooks[lane]);
        return Vector512.Create<double>(lanes);
    }

    /// <summary>Goes back to the first year.</summary>
    /// <param name="share">One fleet's share of current F in each cell, if the multiple is to apply to that fleet alone.</param>
    public void Restart(double[]? share)
    {
        (year, fleetShare, pastRecruits, LargestF) = (0, share, Each(outlook => outlook.PastRecruits), Pack.Zero);
        Fill(start, outlook => outlook.Survivors);
        Fill(pastSsb, outlook => outlook.PastSsb);
        foreach (Pack[] season in f)
        {
            for (int cell = 0; cell < n.Length; cell++) LargestF = Vector512.Max(LargestF, season[cell] * (share?[cell] ?? 1));
        }
    }

    /// <summary>Applies the process errors to the survivors, and sets the year's weight and maturity.</summary>
    public void BeginYear()
    {
        if (IsKnownYear) Fill(start, outlook => outlook.Known[year]);
        for (int cell = 0; cell < n.Length && !IsKnownYear; cell++) start[cell] *= futures.Survival[year][cell];
        if (shape.Biology is not { } biology || (biology.Density is null && !futures.IsRandom)) return;
        biology.Density?.Apply(start, weight, fecundity);
        for (int lane = 0; lane < Packs.Lanes && biology.Density is null; lane++)
        {
            BiologyYear drawn = biology.Years[futures.BiologyYear[year, lane]];
            Packs.SetLane(weight, lane, drawn.Weight);
            Packs.SetLane(fecundity, lane, drawn.Fecundity);
        }

        weight.CopyTo(catchWeight[0], 0);
    }

    /// <summary>Runs the year's seasons at a multiple of current F: settlement, spawning, then catch and survival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fish(in Pack multiple)
    {
        start.CopyTo(n, 0);
        (Catch, FleetCatch) = (Pack.Zero, Pack.Zero);
        Recruits = IsKnownYear ? n[0] : pastSsb.Length > 0 ? RecruitsFrom(pastSsb[0]) : Pack.Zero;
        for (int s = 0; s < life.Seasons.Length; s++)
        {
            Settle(s, late: true, pastRecruits);
            if (s == life.SpawningSeason) Spawn(multiple);
            else Settle(s, late: false, Recruits);
            if (s == 0) Biomass = Packs.Dot(n, weight);
            CatchAndSurvive(s, multiple);
        }
    }

    /// <summary>F summed over the seasons, as a plain mean over the cells.</summary>
    public Pack MeanF(in Pack multiple)
    {
        Pack sum = Pack.Zero;
        for (int s = 0; s < f.Length; s++)
        {
            for (int cell = 0; cell < n.Length; cell++) sum += life.Seasons[s].Duration * FAt(s, cell, multiple);
        }

        return sum / n.Length;
    }

    /// <summary>Every morph ages by a year, and its plus group keeps its own survivors.</summary>
    public void EndYear()
    {
        for (int first = 0; first < n.Length; first += life.Ages)
        {
            Array.Copy(n, first, start, first + 1, life.Ages - 1);
            start[first] = Pack.Zero;
            start[first + life.Ages - 1] += n[first + life.Ages - 1];
        }

        for (int i = 0; i < pastSsb.Length; i++) pastSsb[i] = i + 1 < pastSsb.Length ? pastSsb[i + 1] : Ssb;
        pastRecruits = Recruits;
        year++;
    }

    /// <summary>The numbers at the start of the year, before it takes in any recruits that are not known.</summary>
    public double NumbersAt(int cell, int lane) => start[cell][lane];

    /// <summary>(1 − exp(−z))/z, by its series where the subtraction would lose digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack MeanSurvival(in Pack z, in Pack survival) => Vector512.ConditionalSelect(
        Vector512.LessThan(z, Vector512.Create(1e-4)), Pack.One - z * (Vector512.Create(0.5) - z * (1.0 / 6)), (Pack.One - survival) / z);

    private void Fill(Pack[] packs, Func<Outlook, double[]> valuesOf)
    {
        for (int lane = 0; lane < Packs.Lanes; lane++) Packs.SetLane(packs, lane, valuesOf(Outlooks[lane]));
    }

    private Pack RecruitsFrom(Pack ssb) => RecruitmentCurve.Recruits(shape.Curve.Shape, alpha, beta, ssb) * futures.Recruitment[year];

    private void Settle(int season, bool late, in Pack recruits)
    {
        foreach (Settlement settlement in life.Settlements)
        {
            if (settlement.Season == season && settlement.NextYear == late && !IsKnownYear)
            {
                n[settlement.Cell] += settlement.Share * recruits;
            }
        }
    }

    /// <summary>
    /// Recruits that are mature at once are part of the SSB that they come from, so their equation is solved by repeating it.
    /// </summary>
    private void Spawn(in Pack multiple)
    {
        int s = life.SpawningSeason;
        (Pack others, Pack perRecruit) = (Pack.Zero, Pack.Zero);
        for (int cell = 0; cell < n.Length; cell++) others += n[cell] * SsbPerFish(cell, multiple);
        foreach (Settlement settlement in life.Settlements)
        {
            if (settlement.Season == s && !settlement.NextYear && !IsKnownYear)
            {
                perRecruit += settlement.Share * SsbPerFish(settlement.Cell, multiple);
            }
        }

        Ssb = Vector512.Max(others + perRecruit * Recruits, floor);
        for (int repeat = 0; repeat < 200 && pastSsb.Length == 0 && !IsKnownYear; repeat++)
        {
            Recruits = RecruitsFrom(Ssb);
            (Pack before, Ssb) = (Ssb, Vector512.Max(others + perRecruit * Recruits, floor));
            if (Ssb == before) break;
        }

        Settle(s, late: false, Recruits);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pack SsbPerFish(int cell, in Pack multiple) => life.SpawningTime == 0
        ? fecundity[cell]
        : fecundity[cell] * Packs.Exp(-life.SpawningTime * (m[life.SpawningSeason][cell] + FAt(life.SpawningSeason, cell, multiple)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pack FAt(int season, int cell, in Pack multiple) =>
        f[season][cell] * (fleetShare is null ? multiple : fleetShare[cell] * multiple + Vector512.Create(1 - fleetShare[cell]));

    /// <summary>The <see cref="CatchEquation"/>, as the weight caught per unit of F, which the fleets then share by their F.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CatchAndSurvive(int s, in Pack multiple)
    {
        (Pack all, Pack fleet, double duration) = (Catch, FleetCatch, life.Seasons[s].Duration);
        for (int cell = 0; cell < n.Length; cell++)
        {
            Pack fishing = FAt(s, cell, multiple), z = duration * (fishing + m[s][cell]), survival = Packs.Exp(-z);
            Pack perF = duration * (life.Equation == CatchEquation.Baranov
                ? MeanSurvival(z, survival)
                : MeanSurvival(duration * fishing, Packs.Exp(-duration * fishing)) * Packs.Exp(-0.5 * duration * m[s][cell]));
            perF *= n[cell] * catchWeight[s][cell];
            all += perF * fishing;
            if (fleetShare is not null) fleet += perF * f[s][cell] * fleetShare[cell] * multiple;
            n[cell] *= survival;
        }

        (Catch, FleetCatch) = (all, fleetShare is null ? all : fleet);
    }
}
