using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Support;

/// <summary>Lays a random choice of the ICES model's options over a design, and adds a survey at age.</summary>
internal static class RandomKeys
{
    public static (Stock, SamSettings) AddTo(Stock design, SamSettings settings, Random random)
    {
        (Interval ages, Interval years) = (design.Ages, design.Years);
        int unfished = ages.Count > 3 && design.Indices.All(index => index.Measures != IndexMeasure.Vulnerable) ? random.Next(2) : 0;
        int lastState = random.Next(ages.Count - unfished), k = design.Indices.Length, group = design.Indices.Max(i => i.SdGroup) + 1;
        (bool correlated, bool linked, double timing, int start) = (Coin(), Coin(), random.NextDouble(), random.Next(years.Count / 2));
        double? power = Coin() ? 1 : null;
        AbundanceIndex[] survey =
        [
            .. ages.Values().Take(random.Next(2, 5)).Select(age => new AbundanceIndex(
                IndexMeasure.Numbers,
                new(age, age),
                [.. years.Values().Select((_, y) => y == start || (y > start && random.Next(8) > 0) ? 1 : double.NaN)],
                power,
                group)
            {
                Timing = timing,
                ContinuesSurvey = age > ages.First,
                IsCorrelated = age > ages.First && correlated,
                HasVarianceLink = linked,
                StatedYears = years with { First = years.First + start },
            }),
        ];
        design = design.WithCatchWhere((age, _) => age >= unfished) with
        {
            Indices = [.. design.Indices.Select(i => i with { Timing = i.Measures == IndexMeasure.Ssb ? 0 : timing / 2 }), .. survey],
            CatchWeight = Table(),
            FBeforeSpawning = Table(),
            MBeforeSpawning = Table(),
            HasPlusGroup = random.Next(4) > 0,
            MeanFAges = ages with { First = ages.First + 1 },
            Fleets = [new Fleet(design.Catch, years with { Last = design.LastCatchYear })],
        };
        return (design, settings with
        {
            FStates = [.. Enumerable.Range(-unfished, ages.Count).Select(state => Math.Min(state, lastState))],
            SignedFCorrelation = Coin(),
            ScaledCatches = Coin() ? [new(new(years.First + 2, years.First + 3), ages with { First = ages.First + 1 })] : [],
            CorrelatedCatchAges = Coin() ? ages with { First = ages.First + unfished } : null,
            LinkedCatchAges = Coin() ? [settings.CatchSd[^1]] : [],
            Ties =
            [
                .. new[] { ParameterKind.Q, ParameterKind.Power }.Where(_ => Coin())
                    .Select(kind => new Tie(new(kind, k + 1), new(kind, k))),
            ],
        });

        bool Coin() => random.Next(2) == 0;

        AgeYearTable Table() => Coin() ? null : AgeYearTable.From(ages.Count, years.Count, (_, _) => random.NextDouble());
    }
}
