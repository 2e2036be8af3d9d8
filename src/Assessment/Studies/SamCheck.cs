using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The part of <see cref="ScenarioCheck"/> that looks at a SAM's options, and at the data that only a SAM takes.</summary>
internal static class SamCheck
{
    /// <summary>The shapes of the fleets, of what is known of errors, and of the tags.</summary>
    public static bool AreValidSources(Scenario scenario, Func<AgeYearTable?, Func<double, bool>, bool> holds)
    {
        Stock stock = scenario.Stock;
        return stock is { Fleets.Length: > 0 and <= 2 * Limits.Fleets, BiologyGaps: not null }
            && stock.Fleets.All(fleet => fleet?.SumOf is not null)
            && stock.FleetCount <= Limits.Fleets && scenario.FleetNames?.Length == (stock.Fleets.Length == 1 ? 0 : stock.Fleets.Length)
            && stock.Fleets.Index().All(one => IsValid(one.Item, one.Index))
            && stock.Indices.Index().All(one => one.Item is not null && IsKnown(one.Item.Known, one.Index)
                && (one.Item.Fleet is { } own
                    ? own >= 0 && own < stock.FleetCount : one.Item.Measures != IndexMeasure.Vulnerable || stock.FleetCount == 1))
            && (stock.Tags is not { } tags
                || (tags is { Rows.Length: <= Limits.TagRows, Kinds: > 0 and <= Limits.TagKinds, FishInUnit: > 0 }
                && tags.Rows.All(row => row is { Kind: >= 0, Found: >= 0, Released: >= 0, Scanned: >= 0 } && row.Kind < tags.Kinds
                    && stock.Years.Contains(row.ReleaseYear) && row.AgeIn(stock.Ages) >= 0)));

        bool IsValid(Fleet fleet, int f) => holds(fleet.Reported, x => x is double.NaN or (>= 0 and <= double.MaxValue))
            && fleet.IsSum == (f >= stock.FleetCount) && fleet.SumOf.All(member => member >= 0 && member < stock.FleetCount)
            && new[] { fleet.Weight, fleet.LandedWeight }.All(table => table is null || holds(table, x => x is >= 0 and <= double.MaxValue))
            && new[] { fleet.FBeforeSpawning, fleet.LandedShare }.All(table => table is null || holds(table, x => x is >= 0 and <= 1))
            && (fleet.Known is null
                || (fleet.Known.Length == stock.Ages.Count && fleet.Known.Index().All(age => IsKnown(age.Item, age.Index))));

        bool IsKnown(KnownErrors? known, int mostBefore) => known is null
            || ((known.Weights ?? []).All(weight => weight is double.NaN or > 0) && !(known.Correlations?.Length > mostBefore)
                && (known.Correlations ?? []).Append(known.Weights)
                    .All(series => (series?.Length ?? stock.Years.Count) == stock.Years.Count));
    }

    public static bool IsValid(SamSettings sam, Stock stock)
    {
        if (sam is not { FBreakYears: not null, Fixed: not null, ScaledCatches: not null, Ties: not null, RecruitmentPeriods: not null }
            || sam is not { OtherFleets: not null, HeavyN: not null, Biology: not null, ExtraSds.Length: <= Limits.ExtraSds }
            || sam.OtherFleets.Length != stock.FleetCount - 1 || !sam.Fleets().All(IsValidFleet) || !Covers(sam.NSd)
            || !sam.ScaledCatches.All(scaled => stock.Ages.Holds(scaled.Ages))
            || (sam.HeavyN is not [] && sam.HeavyN.Length != stock.Ages.Count)
            || !sam.ExtraSds.All(extra => extra?.Blocks?.All(IsValidBlock) == true)
            || !sam.Biology.All(model => model is not null && Covers(model.MeanAges) && Covers(model.SdAges))
            || !sam.Biology.Zip(sam.Biology.Skip(1)).All(pair => pair.First.Table < pair.Second.Table)
            || Obstacle(sam, stock) is not null)
        {
            return false;
        }

        Parameter[] parameters = sam.Ties.Length > 0 ? sam.Parameters(stock) : [];
        return sam.FBreakYears.All(stock.Years.Contains) && sam.Ties.All(tie =>
            parameters.Contains(tie.Follower) && parameters.Contains(tie.Leader) && tie.IsPossible
                && sam.LeaderOf(tie.Leader) == tie.Leader);

        bool IsValidFleet(FleetSettings? fleet) => fleet is { LinkedCatchAges: not null } && Covers(fleet.FSd) && Covers(fleet.CatchSd)
            && (fleet.FStates is not { } states || (states.Length == stock.Ages.Count && SamSettings.AreStates(states)))
            && stock.Ages.Holds(fleet.CorrelatedCatchAges ?? stock.Ages);

        bool IsValidBlock(ObservedBlock block) => block.Fleet is { } fleet
            ? fleet >= 0 && fleet < stock.FleetCount && new Interval(0, stock.Ages.Count - 1).Holds(block.Rows)
            : new Interval(0, stock.Indices.Length - 1).Holds(block.Rows);

        bool Covers(Interval[]? groups) =>
            groups?.Length <= stock.Ages.Count && stock.Ages.Values().All(age => groups.Count(group => group.Contains(age)) == 1);
    }

    /// <summary>
    /// Which options cannot go together, and the cure; null if all can. It serves the readers of studies and of model.cfg too.
    /// </summary>
    public static (string Problem, string Cure)? Obstacle(SamSettings sam, Stock stock)
    {
        const string oneOfTwo = "Remove one of the two.";
        SamStructure structure = SamStructure.Of(stock, sam);
        SourceStructure[] sources = [.. structure.Catches, .. structure.Surveys];
        bool isSeparable = sam.Fleets().Any(fleet => fleet.FCorrelation == FCorrelation.Separable);
        long states = structure.Layout.PerYear,
        entries = states * states * (stock.Years.Count + structure.YearsBeyond) * (stock.Ages.First + 2);
        (bool Holds, string Problem, string Cure)[] obstacles =
        [
            (isSeparable && stock.FleetCount > 1, "separable F is defined for one fleet only.", "Choose another correlation of F."),
            (isSeparable && structure.Layout.FStates < 2, "separable F needs two F states or more.", "Choose another correlation of F."),
            (isSeparable && stock.ClosedYears is not [], "separable F returns to its level, so it cannot have closed years.", oneOfTwo),
            (
                sam.Biology.Any(model => model.Table == BiologyTable.CatchWeight) && (stock.FleetCount > 1 || stock.CatchWeight is null),
                "a modelled weight in the catch needs one fleet, with a table of its own.",
                "Give data.catch_weight, or do not model it."),
            (
                sam.Level == RecruitmentLevel.Ar1 && sam.RecruitmentAutocorrelation,
                "AR(1) recruitment has its own autocorrelation, so it cannot have model.recruitment_autocorrelation too.",
                oneOfTwo),
            (
                sam.RecruitmentPeriods is not [] && (sam.Recruitment is not null || sam.Level != RecruitmentLevel.Constant),
                "only constant recruitment has periods.",
                "Set model.recruitment = \"constant\", or model.recruitment_periods = []."),
            (
                sources.Any(source => source.Form.IsUnstructured && source.Listed().Length < (source.Form.IsLogisticNormal ? 3 : 2)),
                "an unstructured correlation needs two ages, or three with a logistic normal.",
                "Give that fleet or survey independent errors."),
            (
                sources.Any(source => source.Form.IsLogisticNormal && (source.Listed().Length < 2 || source.Form.HeavyShare > 0
                    || source.HasKnownCorrelations
                    || source.Series.Any(one => one is not { Weighing: Weighing.None, IsLinked: false, ExtraSds: [] }))),
                "a logistic normal (\"ALN\") needs two ages or more, and is not defined with known errors, extra SDs, a variance link or "
                + "heavy tails.",
                "Give that fleet or survey lognormal errors."),
            (
                stock.Indices.Any(index => index is { Form.IsLogisticNormal: true, Cv: not null }),
                "a logistic normal is not defined with an index's cv.",
                oneOfTwo),
            (
                stock.Indices.Any(index => !index.Form.IsNormal && (index.Cv ?? (object?)index.Weight ?? index.CatchShare) is not null),
                "heavy tails cannot go with an index's cv, weight or catch_share, which have no values where it has none.",
                oneOfTwo),
            (
                structure.Catches.Any(source => source.Form.IsLogisticNormal)
                && (stock.Indices.Any(index => index.IsTotal)
                    || stock.Fleets.Any(sum => sum.SumOf.Any(f => sam.Fleet(f).CatchForm.IsLogisticNormal))),
                "a total of the catch takes its error from the catch at age, which a logistic normal (\"ALN\") does not give.",
                oneOfTwo),
            (
                structure.Surveys.Any(survey => survey.Series[0].Group < 0
                    && (survey.Form != default || survey.Series[0] is not { Weighing: Weighing.None, IsLinked: false, ExtraSds: [] })),
                "a total catch or landings has the error of the catch at age, and can have no other.",
                "Remove its known errors, extra SDs, variance link and heavy tails."),
            (
                stock.ClosedYears is not [] && (sam.CatchForm.IsLogisticNormal || sam.CatchForm.HeavyShare > 0 || stock.FleetCount > 1),
                "data.closed_years cannot go with several fleets, nor with a catch whose errors are not lognormal.",
                "Remove it. For a fleet that did not fish, write 0 at every age of that year in its table."),
            (
                states > Limits.StatesInYear || entries > Limits.BandEntries,
                $"{states} states a year over {stock.Years.Count} years make a model too large for memory.",
                "Use fewer fleets, F states, modelled tables or years."),
        ];
        return Array.Find(obstacles, one => one.Holds) is { Holds: true } found ? (found.Problem, found.Cure) : null;
    }

    /// <summary>Why a model has no one-step-ahead residuals, or null.</summary>
    public static string? WhyNoOneStep(SamSettings sam, Stock stock) =>
        sam.HeavyF > 0 || sam.HeavyN.Any(share => share > 0)
        || sam.Fleets().Select(fleet => fleet.CatchForm).Concat(stock.Indices.Select(index => index.Form)).Any(form => !form.IsNormal)
            ? "they take each prediction as normal, which it is not with heavy tails or a logistic normal (\"ALN\")"
            : null;

    public static bool IsValid(ForecastSettings? forecast, Scenario scenario) => forecast is null
        || (scenario is { Model: SamSettings sam, Stock: { Years: var years } stock } && sam.FCorrelation != FCorrelation.Separable
            && forecast is { Basis: { Years.Count: > 0 and <= Limits.ForecastYears } basis, Options.Length: <= Limits.Policies }
            && basis.Years.First >= years.Last - 1 && basis.Years.First <= years.Last
            && years.Holds(basis.AverageYears) && years.Holds(basis.RecruitmentYears) && years.Holds(basis.SelectivityYears ?? years)
            && (basis.SelectivityYears is null || stock.FleetCount == 1) && forecast.OptionNames?.Length == forecast.Options.Length
            && forecast.Options.All(targets => targets?.Length == basis.Years.Count));
}
