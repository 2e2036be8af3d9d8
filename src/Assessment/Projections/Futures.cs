using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>What chance has in store for eight replicates. It is drawn before any fishing, so every policy meets the same.</summary>
/// <remarks>
/// Recruitment, survival, biology and selectivity each have their own stream, read year by year. Changing one of them, or the last year,
/// therefore
/// leaves the other draws as they were.
/// </remarks>
/// <param name="seed">Null for the path without any random error.</param>
internal sealed class Futures(int years, int cells, long? seed)
{
    private readonly RandomStream ofRecruitment = new(seed ?? 0, "recruitment", 0), ofSurvival = new(seed ?? 0, "survival", 0);
    private readonly RandomStream ofBiology = new(seed ?? 0, "biology", 0), ofSelectivity = new(seed ?? 0, "selectivity", 0);
    private AgeProcessPath? selectivity;

    /// <summary>The factor on the curve's recruits, by year.</summary>
    public Pack[] Recruitment { get; } = new Pack[years];

    /// <summary>The factor on the survivors, by year and cell.</summary>
    public Pack[][] Survival { get; } = [.. Enumerable.Range(0, years).Select(_ => new Pack[cells])];

    /// <summary>Which of the resampled years each lane takes, by year.</summary>
    public int[,] BiologyYear { get; } = new int[years, Packs.Lanes];

    /// <summary>This and the next are null unless biology is a process.</summary>
    public AgeProcessPath? Weight { get; private set; }

    public AgeProcessPath? Maturity { get; private set; }

    /// <summary>Current F with its drift in selectivity, by year and age. There are no years if it has none.</summary>
    public Pack[][] Fishing { get; private set; } = [];

    /// <summary>For each <see cref="BiologyTable"/> that goes on as the model's process, by year and age.</summary>
    public Pack[][]?[] Modelled { get; } = new Pack[Enum.GetValues<BiologyTable>().Length][][];

    public bool IsRandom => seed is not null;

    public void Draw(int firstReplicate, Outlook[] outlooks)
    {
        double correction = 0;
        for (int lane = 0; lane < Packs.Lanes; lane++)
        {
            Outlook outlook = outlooks[lane];
            ProcessErrors errors = outlooks[lane].Errors;
            RandomStream? recruitment = Stream(ofRecruitment, true), survival = Stream(ofSurvival, errors.SurvivalSd.Any(sd => sd > 0));
            RandomStream? biology = Stream(ofBiology, outlook.Biology is { Years.Length: > 0 });
            if (lane == 0 || errors != outlooks[lane - 1].Errors)
            {
                correction = IsRandom && errors.MeanCorrected ? errors.LogMeanFactor() : 0;
            }

            BackwardBlocks? blocks =
                recruitment is not null && errors.BlockYears > 0 ? new(errors.Resampled, errors.BlockYears, recruitment) : null;
            double deviation = errors.LastDeviation;
            for (int year = 0; year < years; year++)
            {
                double innovation = recruitment is null ? 0
                    : blocks is not null ? (year < outlook.Known.Length ? 0 : blocks.Next())
                    : errors.Resampled.Length > 0 ? errors.Resampled[recruitment.NextIndex(errors.Resampled.Length)]
                    : errors.RecruitmentSd * recruitment.NextNormal();
                if (year == 0 && errors.StartsAfresh) innovation /= Math.Sqrt(1 - Math.Pow(errors.Autocorrelation, 2));
                if (year >= outlook.Known.Length) deviation = errors.Autocorrelation * deviation + innovation;
                Packs.Lane(Recruitment, year, lane) = deviation - correction + (errors.Added.Length > 0 ? errors.Added[year] : 0);
                if (Shift.In(outlook.Shifts, year) is { } shift) Packs.Lane(Recruitment, year, lane) += Math.Log(shift.Recruitment);
                BiologyYear[year, lane] = biology?.NextIndex(outlook.Biology!.Years.Length) ?? 0;
                for (int cell = 0; cell < cells; cell++)
                {
                    double sd = errors.SurvivalSd[cell];
                    Packs.Lane(Survival[year], cell, lane) =
                        survival is not null && sd > 0 ? sd * (survival.NextNormal() + errors.SurvivalShift * sd) : 0;
                }
            }

            if (outlook.Biology?.Process is { } process)
            {
                int[]? past = PastYears(ofBiology, process.Weight);
                (Weight ??= new(process.Weight, years)).Load(lane, process.Weight, past);
                (Maturity ??= new(process.Maturity, years)).Load(lane, process.Maturity, past);
            }

            foreach (ModelledFuture table in outlook.Biology?.Modelled ?? [])
            {
                int which = (int)table.Process.Table;
                Pack[][] byYear = Modelled[which] ??= [.. Enumerable.Range(0, years).Select(_ => new Pack[cells])];
                RandomStream random = Stream(ofBiology, isUsed: true)?.Branch(which) ?? RandomStream.Median;
                foreach ((Pack[] year, double[] values) in byYear.Zip(table.Path(years, random))) Packs.SetLane(year, lane, values);
            }

            if (outlook.Selectivity is { } drift) (selectivity ??= new(drift, years)).Load(lane, drift, PastYears(ofSelectivity, drift));

            int[]? PastYears(RandomStream purpose, AgeProcess of) =>
                Stream(purpose, isUsed: true) is { } random ? AgeProcessPath.PastYears(random, of.Shocks.Length, years) : null;

            RandomStream? Stream(RandomStream purpose, bool isUsed) => isUsed && IsRandom ? purpose.Branch(firstReplicate + lane) : null;
        }

        foreach (Pack[] logs in Survival.Append(Recruitment))
        {
            foreach (ref Pack log in logs.AsSpan()) log = Packs.Exp(log);
        }

        if (selectivity is not null) Drift(selectivity, outlooks);
    }

    /// <summary>The pattern changes, and mean F stays that of current F.</summary>
    private void Drift(AgeProcessPath path, Outlook[] outlooks)
    {
        if (Fishing is []) Fishing = [.. Enumerable.Range(0, years).Select(_ => new Pack[cells])];
        var current = new Pack[cells];
        for (int lane = 0; lane < Packs.Lanes; lane++) Packs.SetLane(current, lane, outlooks[lane].Life.Seasons[0].F);
        Interval averaged = outlooks[0].Life.MeanFCells ?? new(0, cells - 1);
        foreach ((int year, Pack[] f) in Fishing.Index())
        {
            path.Step(year, density: Pack.Zero);
            for (int age = 0; age < cells; age++) f[age] = current[age] * Packs.Exp(path.Change(age));
            Pack scale = Total(current) / Total(f);
            for (int age = 0; age < cells; age++) f[age] *= scale;
        }

        Pack Total(Pack[] f) => Packs.Total(f.AsSpan(averaged.First, averaged.Count)) + Vector512.Create(1e-300);
    }
}
