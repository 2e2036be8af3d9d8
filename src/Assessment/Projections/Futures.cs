using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>What chance has in store for eight replicates. It is drawn before any fishing, so every policy meets the same.</summary>
/// <remarks>
/// Recruitment, survival and biology each have their own stream, read year by year. Changing one of them, or the last year, therefore
/// leaves the other draws as they were.
/// </remarks>
/// <param name="seed">Null for the path without any random error.</param>
internal sealed class Futures(int years, int cells, long? seed)
{
    private readonly RandomStream ofRecruitment = new(seed ?? 0, "recruitment", 0), ofSurvival = new(seed ?? 0, "survival", 0);
    private readonly RandomStream ofBiology = new(seed ?? 0, "biology", 0);

    /// <summary>The factor on the curve's recruits, by year.</summary>
    public Pack[] Recruitment { get; } = new Pack[years];

    /// <summary>The factor on the survivors, by year and cell.</summary>
    public Pack[][] Survival { get; } = [.. Enumerable.Range(0, years).Select(_ => new Pack[cells])];

    /// <summary>Which of the resampled years each lane takes, by year.</summary>
    public int[,] BiologyYear { get; } = new int[years, Packs.Lanes];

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

            double deviation = errors.LastDeviation;
            for (int year = 0; year < years; year++)
            {
                double innovation = recruitment is null ? 0
                    : errors.Resampled.Length > 0 ? errors.Resampled[recruitment.NextIndex(errors.Resampled.Length)]
                    : errors.RecruitmentSd * recruitment.NextNormal();
                if (year == 0 && errors.StartsAfresh) innovation /= Math.Sqrt(1 - Math.Pow(errors.Autocorrelation, 2));
                if (year >= outlook.Known.Length) deviation = errors.Autocorrelation * deviation + innovation;
                Packs.Lane(Recruitment, year, lane) = deviation - correction + (errors.Shifts.Length > 0 ? errors.Shifts[year] : 0);
                BiologyYear[year, lane] = biology?.NextIndex(outlook.Biology!.Years.Length) ?? 0;
                for (int cell = 0; cell < cells; cell++)
                {
                    double sd = errors.SurvivalSd[cell];
                    Packs.Lane(Survival[year], cell, lane) = survival is not null && sd > 0 ? sd * survival.NextNormal() : 0;
                }
            }

            RandomStream? Stream(RandomStream purpose, bool isUsed) => isUsed && IsRandom ? purpose.Branch(firstReplicate + lane) : null;
        }

        foreach (Pack[] logs in Survival.Append(Recruitment))
        {
            foreach (ref Pack log in logs.AsSpan()) log = Packs.Exp(log);
        }
    }
}
