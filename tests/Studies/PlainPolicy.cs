using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Studies;

/// <summary>A policy, or a procedure with perfect knowledge, as a generated study writes it under a key.</summary>
/// <param name="isTrue">Whether its reference points are those of the future's biology.</param>
internal sealed class PlainPolicy(PlainWorld world, string key, bool isTrue)
{
    private readonly GeneratedStudy study = world.Study;
    private readonly int firstYear = FirstYear(world.Study);
    private double lastCatch = world.Own("latest_catch", isTrue), ruled;

    public static int FirstYear(GeneratedStudy study) =>
        (int)(study.Number("projection.first_policy_year") ?? study.LastCatchYear + (study.Has("known-catch") ? 2 : 1));

    /// <summary>A known catch is the whole fishery's, whatever fleet the policy binds.</summary>
    public static PlainYear BeforePolicy(GeneratedStudy study, PlainFuture future, double share = 1) =>
        study.Number($"projection.known_catch.{future.Year}") is { } known ? future.Take(known) : future.Fish(1, share);

    /// <summary>Whether it names a point that does not exist, or has its limit above its target.</summary>
    public bool IsImpossible() => Amount("limit") > (Amount("target") ?? Amount("trigger")) || study.Settings.Keys
        .Where(
            other => other.StartsWith($"{key}.", StringComparison.Ordinal)
                && other.Split('.')[^1] is "f" or "catch" or "limit" or "target" or "trigger")
        .Any(other => double.IsNaN(world.Amount(study.Text(other), isTrue)));

    /// <summary>To be called for each year in turn.</summary>
    public PlainYear Fish(PlainFuture future)
    {
        string step = study.NamesIn($"{key}.schedule").LastOrDefault(year => int.Parse(year, null) <= future.Year) is { } latest
            ? $"schedule.{latest}."
            : "";
        double share = study.Number($"{key}.catch_share") ?? 1;
        PlainYear year = future.Year < firstYear ? BeforePolicy(study, future, share)
            : Amount("trigger") is not null ? FollowIces(future)
            : ByFleet("f") is { } multiples ? future.FishEach([.. multiples.Select(k => k ?? 1)])
            : ByFleet("catch") is { } catches ? future.TakeEach(catches)
            : ByFleet("shares") is { } shares ? future.TakeEach([.. shares.Select(own => own * Amount("catch"))])
            : Amount($"{step}catch") is { } weight ? future.Take(weight, share)
            : Amount("limit") is not null ? Follow(future)
            : future.Fish(Amount($"{step}f") ?? 1, share);
        lastCatch = year.Catch;
        return year;
    }

    private PlainYear FollowIces(PlainFuture future)
    {
        Interval ages = world.Stock.MeanFAges ?? world.Stock.Ages;
        double full = Amount("mean_f").Value / ages.Values().Average(age => future.CurrentF[age - world.Stock.Ages.First]);
        PlainYear year = future.Fish(Rule(0) == 0 ? 0 : PlainPoints.Root(f => Rule(f) - f, 0, full));
        double limited = year.Catch * lastCatch > 0
            ? Math.Clamp(year.Catch, (1 - Amount("max_cut").Value) * lastCatch, (1 + Amount("max_rise").Value) * lastCatch)
            : year.Catch;
        limited = Math.Min(
            Amount("max_catch").Value, year.Ssb < Amount("trigger") ? year.Catch : Math.Max(limited, Amount("min_catch").Value));
        return limited == year.Catch ? year : future.Take(limited);

        double Rule(double f) =>
            future.Fish(f).Ssb is var ssb && ssb > Amount("limit") ? full * Math.Min(1, ssb / Amount("trigger").Value) : 0;
    }

    private PlainYear Follow(PlainFuture future)
    {
        if ((future.Year - firstYear) % (study.Number($"{key}.interval") ?? 1) == 0)
        {
            (double full, double limit, double target) = (Amount("f").Value, Amount("limit").Value, Amount("target").Value);
            ruled = Rule(0) == 0 ? 0 : PlainPoints.Root(f => Rule(f) - f, 0, full);

            double Rule(double f) =>
                future.Fish(f).Ssb is var ssb && ssb > limit ? full * (ssb >= target ? 1 : (ssb - limit) / (target - limit)) : 0;
        }

        PlainYear year = future.Fish(ruled);
        if (study.Number($"{key}.max_change") is not { } change || ruled == 0 || lastCatch == 0) return year;
        double capped = Math.Clamp(year.Catch, (1 - change) * lastCatch, (1 + change) * lastCatch);
        return capped == year.Catch ? year : future.Take(capped);
    }

    private double?[] ByFleet(string name) =>
        study.NamesIn($"{key}.{name}") is [] ? null : [Amount($"{name}.north"), Amount($"{name}.south")];

    private double? Amount(string name) => study.Text($"{key}.{name}") is { } text ? world.Amount(text, isTrue) : null;
}
