using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The neighbours of a SAM in its groups of ages.</summary>
internal static class SamGroups
{
    public static IEnumerable<Regrouping> Regroupings(SamSettings sam, Stock stock) =>
    [
        // The plus group has no F of its own, so it cannot be split off.
        .. Of(sam, ParameterKind.FSd, "f_sd", sam.FSd, stock.Ages.Last - 1, groups => sam with { FSd = groups }),
        .. Of(sam, ParameterKind.NSd, "n_sd", sam.NSd, stock.Ages.Last, groups => sam with { NSd = groups }),
        .. Of(sam, ParameterKind.CatchSd, "catch_sd", sam.CatchSd, stock.Ages.Last, groups => sam with { CatchSd = groups }),
    ];

    private static IEnumerable<Regrouping> Of(
        SamSettings sam, ParameterKind kind, string key, Interval[] groups, int oldestStart, Func<Interval[], SamSettings> with)
    {
        for (int g = 0; g < groups.Length; g++)
        {
            if (IsFixed(g)) continue;
            Interval group = groups[g];
            for (int age = group.First + 1; age <= Math.Min(group.Last, oldestStart); age++)
            {
                Interval young = group with { Last = age - 1 };
                Interval old = group with { First = age };
                yield return Regroup($"split {key} {group} into {young} and {old}", [.. groups[..g], young, old, .. groups[(g + 1)..]]);
            }

            if (g + 1 < groups.Length && !IsFixed(g + 1))
            {
                yield return Regroup(
                    $"merge {key} {group} and {groups[g + 1]}",
                    [.. groups[..g], group with { Last = groups[g + 1].Last }, .. groups[(g + 2)..]]);
            }
        }

        bool IsFixed(int g) => sam.Fixed.Any(given => given.Parameter == new Parameter(kind, g));

        // A fixed group keeps its ages, but may move in the list.
        Regrouping Regroup(string change, Interval[] changed) => new(kind, change, with(changed) with
        {
            Fixed = [.. sam.Fixed.Select(given => given.Parameter.Kind == kind
                ? given with { Parameter = new(kind, Array.IndexOf(changed, groups[given.Parameter.Position])) }
                : given)],
        });
    }
}
