using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads the keys of <c>[reference_points]</c> that say how curves are fitted, and refuses what they cannot go with.</summary>
internal static class CurveMethodReader
{
    /// <summary>Null for plain least squares.</summary>
    public static CurveMethod? Read(TomlValue settings, TomlValue points, ReferenceSettings reference, Scenario scenario)
    {
        TomlValue? absolute = points.WordOf(CurveKeys.Method) == CurveMethod.Absolute ? points[CurveKeys.Method] : null;
        TomlValue? twoStep = points[PointKeys.StockRecruitAutocorrelation] is { IsText: true } word ? word : null;
        TomlValue? leftOut = points[CurveKeys.LeaveOut] is { Content: not (false or TomlValue[] and []) } years ? years : null;
        TomlValue? given = points.IfEnabled(CurveKeys.Break), regimes = points.IfEnabled(CurveKeys.RegimeSection);
        if ((regimes ?? leftOut ?? given ?? absolute ?? twoStep) is not { } asked) return null;
        twoStep?.OneOf(PointKeys.StockRecruitAutocorrelation.Words);

        if (given is not null && reference.Curve.Shape != CurveShape.HockeyStick)
        {
            throw given.Error($"{given.Key} is for the hockey stick.", $"Set {PointKeys.StockRecruit.Path} = \"hockey-stick\".");
        }

        if (reference.Curve != CurveChoice.LowestAic && !CurveShape.Usual.Contains(reference.Curve.Shape))
        {
            throw asked.Error(
                $"{asked.Key} does not apply to the curve \"{reference.Curve.Key}\".",
                $"Set {PointKeys.StockRecruit.Path} = \"hockey-stick\", \"beverton-holt\", \"ricker\" or \"lowest-aic\".");
        }

        if (reference.CurveAutocorrelation || (regimes is not null && twoStep is not null))
        {
            throw asked.Error(
                $"{asked.Key} cannot go with this {PointKeys.StockRecruitAutocorrelation.Path}.",
                regimes is null ? "Set that to \"two-step\" or false." : "Set that to false.");
        }

        if (settings.At(ProjectionKeys.Uncertainty.Path) is { Content: "full" })
        {
            throw asked.Error(
                $"{asked.Key} cannot go with projection.uncertainty = \"full\", which draws curves about a plain least-squares fit.",
                "Set projection.uncertainty = \"stated\". The starting states and biology can still be drawn.");
        }

        if (regimes is not null && (settings.IfEnabled(LoopKeys.Section) ?? settings.IfEnabled(SimulationKeys.Section)) is { } simulated)
        {
            throw regimes.Error(
                $"{regimes.Key} cannot go with [{simulated.Key}], whose true stock has one curve in all its years.",
                $"Fit one regime's years with {PointKeys.StockRecruitYears.Path}, or set {simulated.Key} = false.");
        }

        Interval fitted = reference.CurveYears;
        var method = new CurveMethod
        {
            IsAbsolute = absolute is not null,
            IsTwoStep = twoStep is not null,
            Break = given?.NumberFor(CurveKeys.Break),
            LeftOut =
            [
                .. (leftOut is null ? [] : leftOut.IsList ? leftOut.List : [leftOut])
                    .SelectMany(item => DataYears.Within(item, fitted.Last, fitted, "the years that are fitted").Values())
                    .Distinct().Order(),
            ],
            Regimes = regimes is null ? null : RegimesOf(regimes, fitted, hasBreak: given is not null),
        };
        return AdviceCheck.Shortage(method, fitted, scenario) is { } shortage
            ? throw asked.Error($"{shortage}.", "Give it more years, or ask for fewer peels.")
            : method;
    }

    private static Regimes RegimesOf(TomlValue table, Interval fitted, bool hasBreak)
    {
        TomlValue list = table.Required(CurveKeys.Starts, "[2001]");
        int[] starts = [.. list.List.Select(item => item.YearIn(fitted with { First = fitted.First + 1 }))];
        if (starts.Length is 0 or >= CurveKeys.MostPeriods || !starts.SequenceEqual(starts.Distinct().Order()))
        {
            throw list.MustBe($"1 to {CurveKeys.MostPeriods - 1} years in rising order", "Give the first year of each new period.");
        }

        int[] labels = [.. table[CurveKeys.OfPeriods]?.List.Select(Label) ?? Enumerable.Range(0, starts.Length + 1)];
        if (labels.Length != starts.Length + 1 || labels.Distinct().Count() < 2)
        {
            throw table[CurveKeys.OfPeriods]!.MustBe($"{starts.Length + 1} numbers, not all the same", CurveKeys.OfPeriods.Cure);
        }

        string[] separate = table[CurveKeys.Separate] is { } named
            ? [.. Regimes.Parameters.Intersect([.. named.List.Select(item => item.OneOf(Regimes.Parameters))])]
            : [.. Regimes.Parameters.Where(name => !hasBreak || name != Regimes.Beta)];
        if (separate is [] || (hasBreak && separate.Contains(Regimes.Beta)))
        {
            throw table[CurveKeys.Separate]!.Error(
                separate is [] ? "regimes that share every parameter are one." : "a given break is the same in every regime.",
                $"List some of \"alpha\"{(hasBreak ? "" : ", \"beta\"")} and \"sd\".");
        }

        int used = table[CurveKeys.Use] is { } chosen ? Label(chosen) : labels[^1];
        return labels.Contains(used)
            ? new Regimes(starts, labels, separate, used)
            : throw table[CurveKeys.Use]!.MustBe($"one of the regimes, {string.Join(", ", labels.Distinct())}", CurveKeys.Use.Cure);

        static int Label(TomlValue item) => CurveKeys.Use.Bounds.Holds(item.WholeNumber)
            ? (int)item.WholeNumber
            : throw item.MustBe($"a whole number {CurveKeys.Use.Bounds}", "Number the regimes from 0.");
    }
}
