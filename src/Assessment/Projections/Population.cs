using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.ReferencePoints;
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
    private readonly YearlyBiology? biology;
    private readonly Pack[][] m, f, catchWeight, halfSurvival;
    private readonly Pack[] weight, fecundity, spawning, start, n, pastSsb, fishing, minusZ, survival, further, fBeforeSpawning,
        catchWeightRatio;
    private readonly Pack[] usualM;
    private readonly bool shiftsMortality;
    private Pattern pattern;
    private Pack alpha, beta, cap, floor, pastRecruits;
    private double[]? fleetShare;
    private bool isByFleet;
    private int year;

    public Population(Outlook shape, Futures futures)
    {
        this.shape = shape;
        life = shape.Life;
        this.futures = futures;
        biology = YearlyBiology.Of(shape, futures);
        (m, f, catchWeight, halfSurvival) = (BySeason(), BySeason(), BySeason(), BySeason());
        (fishing, minusZ, survival) = (Cells(), Cells(), Cells());
        (weight, fecundity, spawning, start, n) = (Cells(), Cells(), Cells(), Cells(), Cells());
        (pastSsb, Exposure) = (new Pack[shape.PastSsb.Length], BySeason());
        further = new Pack[shape.Curve.Further.Length];
        (fBeforeSpawning, catchWeightRatio, usualM) = (Cells(), Cells(), Cells());
        shiftsMortality = shape.Shifts.Any(shift => shift.NaturalMortality != 1);
        Fleets = life.Fleets is [] ? null : new(life.Fleets.Length, life.Cells);

        Pack[] Cells() => new Pack[life.Cells];
        Pack[][] BySeason() => [.. life.Seasons.Select(_ => Cells())];
    }

    private enum Pattern
    {
        Other,
        Current,
        Reference,
    }

    /// <summary>Counted from the first projected one.</summary>
    public int Year => year;

    /// <summary>By year, once <see cref="ProjectUnfished"/> has run.</summary>
    public Pack[] UnfishedSsb { get; private set; } = [];

    /// <summary>Each lane's, as <see cref="Load"/> was given them.</summary>
    public Outlook[] Outlooks { get; private set; } = [];

    /// <summary>Null unless there are several.</summary>
    public FleetMix? Fleets { get; }

    /// <summary>This and the next seven are what the last call of <see cref="Fish"/> gave.</summary>
    public Pack Ssb { get; private set; }

    public Pack Biomass { get; private set; }

    public Pack Recruits { get; private set; }

    public Pack Catch { get; private set; }

    /// <summary>The part of the catch whose F the multiple applies to: one fleet's, or else all of it.</summary>
    public Pack FleetCatch { get; private set; }

    /// <summary>The numbers of each sex at the start of the year, in a stock that has two.</summary>
    public Pack Females { get; private set; }

    public Pack Males { get; private set; }

    /// <summary>By season and cell, the numbers caught for each unit of F.</summary>
    public Pack[][] Exposure { get; }

    /// <summary>The largest current F that the multiple applies to.</summary>
    public Pack LargestF { get; private set; }

    /// <summary>Whether spawning comes before any fishing, so that the year's SSB is known once it has begun, whatever its F.</summary>
    public bool SpawnsFirst => life.SpawningSeason == 0 && life.Delay is null;

    private bool IsKnownYear => year < shape.Known.Length;

    /// <summary>Eight replicates with their futures drawn, ready for their first year.</summary>
    /// <param name="seed">Null for the path without any random error.</param>
    public static Population Of(Outlook[] outlooks, int firstReplicate, int years, long? seed)
    {
        var futures = new Futures(years, outlooks[0].Life.Cells, seed);
        var population = new Population(outlooks[0], futures);
        futures.Draw(firstReplicate, outlooks);
        population.Load(outlooks);
        return population;
    }

    public void Load(Outlook[] outlooks)
    {
        if (Outlooks.Length > 0 && Outlooks.SequenceEqual(outlooks, ReferenceEqualityComparer.Instance)) return;
        (Outlooks, pattern) = (outlooks, Pattern.Other);
        for (int s = 0; s < life.Seasons.Length; s++)
        {
            Filled(m[s], outlook => outlook.Life.Seasons[s].M);
            SetHalfSurvival(s);
        }

        m[0].CopyTo(usualM, 0);

        LoadSpawningDelay();
        for (int lane = 0; lane < Packs.Lanes; lane++) Fleets?.Load(lane, outlooks[lane].Life);
        if (biology is not null)
        {
            Filled(
                catchWeightRatio, outlook => [.. outlook.Life.Seasons[0].CatchWeight.Zip(life.Weight, (own, w) => w > 0 ? own / w : own)]);
        }


        Filled(weight, outlook => outlook.Life.Weight);
        Filled(fecundity, outlook => outlook.Life.Fecundity);
        (alpha, beta) = (Each(outlook => outlook.Curve.Alpha), Each(outlook => outlook.Curve.Beta));
        Filled(further, outlook => outlook.Curve.Further);
        cap = Each(outlook => outlook.SsbCap);
        floor = Each(outlook => Math.Min(SsbFloor, 1e-6 * outlook.ReferenceValues[Amount.LatestSsb]));
    }

    public Pack Each(Func<Outlook, double> valueOf)
    {
        Span<double> lanes = stackalloc double[Packs.Lanes];
        for (int lane = 0; lane < lanes.Length; lane++) lanes[lane] = valueOf(Outlooks[lane]);
        return Vector512.Create<double>(lanes);
    }

    public Pack[] Filled(Pack[] packs, Func<Outlook, double[]> valuesOf)
    {
        for (int lane = 0; lane < Packs.Lanes; lane++) Packs.SetLane(packs, lane, valuesOf(Outlooks[lane]));
        return packs;
    }

    /// <summary>Goes back to the first year, and to current F.</summary>
    /// <param name="share">One fleet's share of current F in each cell, if the multiple is to apply to that fleet alone.</param>
    public void Restart(double[]? share)
    {
        year = 0;
        pastRecruits = Each(outlook => outlook.PastRecruits);
        Filled(start, outlook => outlook.Survivors);
        Filled(pastSsb, outlook => outlook.PastSsb);
        FishAtReference(false);
        Bind(share);
    }

    /// <summary>Makes the multiple apply to one fleet's share of F, or with null to all of it.</summary>
    public void Bind(double[]? share)
    {
        fleetShare = share;
        LargestF = Pack.Zero;
        foreach (Pack[] season in f)
        {
            for (int cell = 0; cell < n.Length; cell++) LargestF = Vector512.Max(LargestF, season[cell] * (share?[cell] ?? 1));
        }
    }

    /// <summary>Fills <see cref="UnfishedSsb"/>: the stock that was never fished meets the same futures.</summary>
    public void ProjectUnfished()
    {
        Restart(share: null);
        Filled(start, outlook => outlook.Unfished!);
        for (UnfishedSsb = new Pack[futures.Recruitment.Length]; year < UnfishedSsb.Length; EndYear())
        {
            BeginYear();
            Fish(Pack.Zero);
            UnfishedSsb[year] = Ssb;
        }
    }

    /// <summary>Sets what the multiple applies to: the fishing behind the reference points, or current F.</summary>
    public void FishAtReference(bool atReference)
    {
        Pattern wanted = atReference && shape.ReferenceFishing is not null ? Pattern.Reference : Pattern.Current;
        if (pattern == wanted) return;
        pattern = wanted;
        LoadFishing(wanted == Pattern.Reference ? outlook => outlook.ReferenceFishing! : outlook => outlook.Life.Seasons);
    }

    /// <summary>Makes the multiple apply to an F at age, in the year that an annual stock has begun.</summary>
    public void FishAt(double[] given)
    {
        pattern = Pattern.Other;
        for (int cell = 0; cell < n.Length; cell++) f[0][cell] = Vector512.Create(given[cell]);
    }

    /// <summary>Makes a season's fishing that of some fleets, as in <see cref="Gear.Together"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetFishing(int s, Pack[] rates, Pack[][] killed, Pack[][] killedWeight)
    {
        pattern = Pattern.Other;
        for (int cell = 0; cell < n.Length; cell++)
        {
            (Pack rate, Pack yield) = (Pack.Zero, Pack.Zero);
            for (int i = 0; i < rates.Length; i++)
            {
                rate = rate + rates[i] * killed[i][cell];
                yield = yield + rates[i] * killedWeight[i][cell];
            }

            (f[s][cell], catchWeight[s][cell]) = (rate, yield / (rate + Vector512.Create(1e-300)));
        }
    }

    /// <summary>Applies the process errors to the survivors, and sets the year's weight, maturity and selectivity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginYear()
    {
        if (IsKnownYear) Filled(start, outlook => outlook.Known[year]);
        for (int cell = 0; cell < n.Length && !IsKnownYear; cell++) start[cell] *= futures.Survival[year][cell];
        if (biology is not null) Apply(biology);
        if (futures.Fishing.Length > 0)
        {
            futures.Fishing[year].CopyTo(f[0], 0);
            Bind(fleetShare);
        }

        Fleets?.Begin(f[0], catchWeight[0]);
        Recruits = IsKnownYear ? start[0] : pastSsb.Length > 0 ? RecruitsFrom(pastSsb[0]) : Pack.Zero;
        if (SpawnsFirst) OpenSeason(0, start, Pack.Zero);
    }

    /// <summary>Runs the year's seasons at a multiple of current F.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fish(in Pack multiple)
    {
        for (int cell = 0; cell < n.Length; cell++) n[cell] = start[cell];
        (Catch, FleetCatch) = (Pack.Zero, Pack.Zero);
        for (int s = 0; s < life.Seasons.Length; s++)
        {
            if (s > 0 || !SpawnsFirst) OpenSeason(s, n, multiple);
            CatchAndSurvive(s, multiple);
        }
    }

    /// <summary>Runs the year with each fleet at its own multiple of current F. For the rest of the year, that is the multiple 1.</summary>
    public void FishFleets(Pack[] multiples)
    {
        isByFleet = true;
        Fleets!.Combine(multiples, f[0], catchWeight[0], fBeforeSpawning);
        Fish(Pack.One);
    }

    /// <inheritdoc cref="FleetMix.CatchPerMultiple"/>
    public Pack CatchPerMultiple(int fleet) => Fleets!.CatchPerMultiple(fleet, Exposure[0]);

    /// <summary>F summed over the seasons, as a plain mean over the life table's cells for it.</summary>
    public Pack MeanF(in Pack multiple)
    {
        Pack sum = Pack.Zero;
        Interval cells = life.MeanFCells ?? new(0, n.Length - 1);
        for (int s = 0; s < f.Length; s++)
        {
            for (int cell = cells.First; cell <= cells.Last; cell++) sum += life.Seasons[s].Duration * FAt(s, cell, multiple);
        }

        return sum / cells.Count;
    }

    /// <summary>Every morph ages by a year, and its plus group keeps its own survivors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EndYear()
    {
        for (int first = 0; first < n.Length; first += life.Ages)
        {
            for (int cell = first + 1; cell < first + life.Ages; cell++) start[cell] = n[cell - 1];
            start[first] = Pack.Zero;
            if (life.HasPlusGroup) start[first + life.Ages - 1] += n[first + life.Ages - 1];
        }

        for (int i = 0; i < pastSsb.Length; i++) pastSsb[i] = i + 1 < pastSsb.Length ? pastSsb[i + 1] : Ssb;
        pastRecruits = Recruits;
        year++;
        if (!isByFleet) return;
        isByFleet = false;
        Fleets!.End(f[0], catchWeight[0]);
        LoadSpawningDelay();
    }

    /// <summary>An annual stock's numbers at the start of the year, with its recruits, once the year is fished.</summary>
    public Pack StartingNumbers(int age) => age == 0 ? Recruits : start[age];

    /// <summary>An annual stock's F at a multiple of 1, in this year.</summary>
    public Pack CurrentFAt(int age) => f[0][age];

    public Pack WeightAt(int cell) => weight[cell];

    public Pack CatchWeightAt(int cell) => catchWeight[0][cell];

    public Pack NaturalMortalityAt(int age) => m[0][age];

    public Pack FecundityAt(int cell) => fecundity[cell];

    /// <summary>What a fish that is alive at the start of the year adds to SSB.</summary>
    public Pack SpawningAt(int cell) => (life.Delay is null ? fecundity : spawning)[cell];

    /// <summary>(1 − exp(−z))/z, by its series where the subtraction would lose digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack MeanSurvival(in Pack z, in Pack survival) => Vector512.ConditionalSelect(
        Vector512.LessThan(z, Vector512.Create(1e-4)), Pack.One - z * (Vector512.Create(0.5) - z * (1.0 / 6)), (Pack.One - survival) / z);

    private void LoadSpawningDelay()
    {
        if (life.Delay is not null) Filled(fBeforeSpawning, outlook => outlook.Life.Delay!.OfF);
    }

    private void SetHalfSurvival(int s)
    {
        for (int cell = 0; cell < n.Length; cell++) halfSurvival[s][cell] = Packs.Exp(-0.5 * life.Seasons[s].Duration * m[s][cell]);
    }

    private void LoadFishing(Func<Outlook, Season[]> seasonsOf)
    {
        for (int s = 0; s < f.Length; s++)
        {
            Filled(f[s], outlook => seasonsOf(outlook)[s].F);
            Filled(catchWeight[s], outlook => seasonsOf(outlook)[s].CatchWeight);
        }
    }

    private Pack RecruitsFrom(Pack ssb) => shape.Curve.Shape.Recruits(
        alpha, beta, further, Vector512.Min(ssb + Vector512.Create(shape.SsbOffset), cap)) * futures.Recruitment[year];

    private void Apply(YearlyBiology yearly)
    {
        yearly.Apply(year, start, weight, fecundity);

        // The catch's weights keep their ratio to the stock's, or stay as they are where the stock's are 0.
        for (int cell = 0; cell < n.Length; cell++)
        {
            catchWeight[0][cell] = futures.Modelled[(int)BiologyTable.CatchWeight] is { } own
                ? own[year][cell] * (Shift.In(shape.Shifts, year)?.Weight ?? 1)
                : life.Weight[cell] > 0 ? weight[cell] * catchWeightRatio[cell] : catchWeightRatio[cell];
        }

        Pack[]? modelled = futures.Modelled[(int)BiologyTable.NaturalMortality]?[year];
        if (modelled is null && !shiftsMortality) return;
        double factor = Shift.In(shape.Shifts, year)?.NaturalMortality ?? 1;
        for (int cell = 0; cell < n.Length; cell++) m[0][cell] = factor * (modelled ?? usualM)[cell];
        SetHalfSurvival(0);
    }

    /// <summary>
    /// What happens before a season's fishing: last year's late recruits settle, the stock spawns, and this year's settle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OpenSeason(int s, Pack[] numbers, in Pack multiple)
    {
        Settlement[] settlements = IsKnownYear ? [] : life.Settlements;
        foreach (Settlement late in settlements)
        {
            if (late.Season == s && late.NextYear) numbers[late.Cell] += late.Share * pastRecruits;
        }

        if (s == life.SpawningSeason) Spawn(numbers, settlements, multiple);
        foreach (Settlement prompt in settlements)
        {
            if (prompt.Season == s && !prompt.NextYear) numbers[prompt.Cell] += prompt.Share * Recruits;
        }

        if (s > 0) return;
        Biomass = Packs.Dot(numbers, weight);
        if (life.FemaleCells is { } females)
        {
            (Females, Males) = (Packs.Total(numbers.AsSpan(..females)), Packs.Total(numbers.AsSpan(females..)));
        }
    }

    /// <summary>
    /// Recruits that are mature at once are part of the SSB that they come from, so their equation is solved by repeating it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spawn(Pack[] numbers, Settlement[] settlements, in Pack multiple)
    {
        int s = life.SpawningSeason;
        Pack[] perFish = life.Delay is null ? fecundity : spawning;
        for (int cell = 0; cell < n.Length && life.Delay is not null; cell++)
        {
            spawning[cell] =
                fecundity[cell] * Packs.Exp(-life.Delay.OfM[cell] * m[s][cell] - fBeforeSpawning[cell] * FAt(s, cell, multiple));
        }

        Pack others = Packs.Dot(numbers, perFish);
        Pack perRecruit = Pack.Zero;
        bool spawnsRecruits = pastSsb.Length == 0 && !IsKnownYear;
        foreach (Settlement settlement in settlements)
        {
            if (settlement.Season == s && !settlement.NextYear) perRecruit += settlement.Share * perFish[settlement.Cell];
        }

        if (spawnsRecruits) Recruits = Pack.Zero;
        for (int repeat = 0; repeat < 200; repeat++)
        {
            Pack before = Ssb;
            Ssb = Vector512.Max(others + perRecruit * Recruits, floor);
            if (!spawnsRecruits || (repeat > 0 && Ssb == before)) break;
            Recruits = RecruitsFrom(Ssb);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pack FAt(int season, int cell, in Pack multiple) =>
        f[season][cell] * (fleetShare is null ? multiple : fleetShare[cell] * multiple + Vector512.Create(1 - fleetShare[cell]));

    /// <summary>The <see cref="CatchEquation"/>, as the weight caught per unit of F, which the fleets then share by their F.</summary>
    /// <remarks>Pope's fish meet half of M, then F alone, and then the other half.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CatchAndSurvive(int s, in Pack multiple)
    {
        Pack all = Catch;
        Pack fleet = FleetCatch;
        double duration = life.Seasons[s].Duration;
        bool isPope = life.Equation == CatchEquation.Pope;
        for (int cell = 0; cell < n.Length; cell++)
        {
            fishing[cell] = FAt(s, cell, multiple);
            minusZ[cell] = -duration * (isPope ? fishing[cell] : fishing[cell] + m[s][cell]);
        }

        for (int cell = 0; cell < n.Length; cell++) Packs.Exp(in minusZ[cell], out survival[cell]);
        for (int cell = 0; cell < n.Length; cell++)
        {
            Pack exposed = isPope ? n[cell] * halfSurvival[s][cell] : n[cell];
            Pack perF = (Exposure[s][cell] = duration * MeanSurvival(-minusZ[cell], survival[cell]) * exposed) * catchWeight[s][cell];
            all += perF * fishing[cell];
            if (fleetShare is not null) fleet += perF * f[s][cell] * fleetShare[cell] * multiple;
            n[cell] = exposed * (isPope ? survival[cell] * halfSurvival[s][cell] : survival[cell]);
        }

        Catch = all;
        FleetCatch = fleetShare is null ? all : fleet;
    }
}
