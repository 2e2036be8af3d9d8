using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The neighbours of a SAM in its groups of ages. A group that is fixed, tied or has a variance link is left as it is.</summary>
internal static class SamGroups
{
    public static IEnumerable<Regrouping> Regroupings(SamSettings sam, StockModel fitted)
    {
        Stock stock = fitted.Stock;
        return
        [
            .. sam.Fleets().SelectMany((fleet, f) => fleet.FCorrelation == FCorrelation.Separable ? [] : Of(
                ParameterKind.FSd, f, fleet.FSd, age => StartsState(fleet, age), groups => sam.WithFleet(f, fleet with { FSd = groups }))),
            .. Of(ParameterKind.NSd, owner: 0, sam.NSd, _ => true, groups => sam with { NSd = groups }),
            .. sam.Fleets().SelectMany((fleet, f) => Of(
                ParameterKind.CatchSd, f, fleet.CatchSd, age => IsCaught(f, age), groups =>
                    sam.WithFleet(f, fleet with { CatchSd = groups }))),
        ];

        // An F state has the SD of its first age, so an age that shares the F of a younger one cannot be split off.
        bool StartsState(FleetSettings fleet, int age) =>
            fleet.StateOfAge(stock.Ages.Count) is var states && states[age] != SamSettings.Unfished && states.IndexOf(states[age]) == age;

        bool IsCaught(int f, int age) => stock.Fleets[f].Positive.AtAge(age).Any(double.IsFinite);

        IEnumerable<Regrouping> Of(
            ParameterKind kind, int owner, Interval[] groups, Func<int, bool> counts, Func<Interval[], SamSettings> with)
        {
            string key = kind.Key() + (kind != ParameterKind.NSd && fitted.FleetNames is not [] ? $" of {fitted.FleetNames[owner]}" : "");
            for (int g = 0; g < groups.Length; g++)
            {
                if (!IsFree(g)) continue;
                Interval group = groups[g];
                foreach (int age in group.Values().Where(age => counts(age - stock.Ages.First)).Skip(1))
                {
                    (Interval young, Interval old) = (group with { Last = age - 1 }, group with { First = age });
                    yield return Regroup($"split {key} {group} into {young} and {old}", [.. groups[..g], young, old, .. groups[(g + 1)..]]);
                }

                if (g + 1 < groups.Length && IsFree(g + 1))
                {
                    yield return Regroup(
                        $"merge {key} {group} and {groups[g + 1]}",
                        [.. groups[..g], group with { Last = groups[g + 1].Last }, .. groups[(g + 2)..]]);
                }
            }

            bool IsFree(int g) => fitted.IsFreeAndAlone(new(kind, g, owner));

            // The other groups keep their ages, but may move in the list.
            Regrouping Regroup(string change, Interval[] changed)
            {
                return new(kind, change, with(changed) with
                {
                    Fixed = [.. sam.Fixed.Select(given => given with { Parameter = Moved(given.Parameter) })],
                    Ties = [.. sam.Ties.Select(tie => new Tie(Moved(tie.Follower), Moved(tie.Leader)))],
                });

                Parameter Moved(Parameter p) => p.Owner == owner && (p.Kind == kind
                    || (kind == ParameterKind.CatchSd && p.Kind is ParameterKind.CatchLinkScale or ParameterKind.CatchLinkPower))
                    ? p with { Position = changed.IndexOf(groups[p.Position]) }
                    : p;
            }
        }
    }
}
