using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>How far a scenario's results moved between two runs. Only like is set against like.</summary>
internal sealed class Moves
{
    /// <summary>Follows the name of a reference F that is given as a mean F, and not as a multiple of current F.</summary>
    public const string AsMeanF = ".mean_f";

    private static readonly Quantity[] Followed = [Quantity.Ssb, Quantity.MeanF];

    private readonly ScenarioResults a, b;

    public Moves(ScenarioResults a, ScenarioResults b, SectionChange[] sections)
    {
        this.a = a;
        this.b = b;
        double[] lastYears = [a.LastCatchYear, b.LastCatchYear];
        Move[][] series = [.. Followed.Select(SeriesOf)];
        Latest = [.. series.SelectMany(moves => moves.Where(move => lastYears.Contains(move.Year!.Value)))];
        Largest =
        [
            .. series.Select(moves => moves.Where(move => double.IsFinite(move.Relative)).MaxBy(move => Math.Abs(move.Relative)))
                .OfType<Move>(),
        ];
        ReferencePoints = [.. PointMoves().Where(move => move.Exists)];
        Risk = [.. TableMoves.OfRisks(RiskTable.Of(a.Advice?.Projection), RiskTable.Of(b.Advice?.Projection)).Select(WithLevel)];
        ClosedLoop =
            [
            .. TableMoves.OfMeasures(LoopMeans.Of(a.Advice?.ClosedLoop), LoopMeans.Of(b.Advice?.ClosedLoop), IntoA(Dimension.Biomass))
                .Select(WithRiskLevel),
        ];
        Sections = sections;
    }

    /// <summary>SSB and mean F in each run's last year with catch.</summary>
    public Move[] Latest { get; }

    /// <summary>The same in the shared year in which each moved most.</summary>
    public Move[] Largest { get; }

    public Move[] ReferencePoints { get; }

    /// <summary>Each cell of the probability tables.</summary>
    public Move[] Risk { get; }

    /// <summary>Each measure of each procedure.</summary>
    public Move[] ClosedLoop { get; }

    /// <summary>Every part of the results in which anything moved, diagnostics and simulations included.</summary>
    public SectionChange[] Sections { get; }

    /// <summary>Whether SSB, F, a reference point or the risk table moved.</summary>
    public bool AnyInAdvice => Latest.Concat(Largest).Concat(ReferencePoints).Concat(Risk).Any(move => move.HasMoved);

    public bool Any => AnyInAdvice || Sections.Length > 0;

    private string? UnlikeAges => MeanFAges(a).SequenceEqual(MeanFAges(b))
        ? null
        : $"mean F is of ages {MeanFAges(a).Span()} in A and {MeanFAges(b).Span()} in B";

    private static double[] MeanFAges(ScenarioResults run) => run.Basis!.Data.MeanFAges ?? run.Ages;

    /// <summary>The mean F of which a run's reference F are multiples.</summary>
    private static double CurrentMeanF(ScenarioResults run) =>
        MeanFAges(run).Average(age => (run.Advice?.Current.F).At(Array.IndexOf(run.Ages, age)));

    /// <param name="meaningIn">Null for a name that a run lacks.</param>
    private bool Differ(Func<Definitions, string?> meaningIn) =>
        meaningIn(a.Basis!.Definitions) is { } inA && meaningIn(b.Basis!.Definitions) is { } inB && inA != inB;

    private double IntoA(Dimension dimension) => Measures.Between(b.Units, a.Units, dimension);

    private Move Of(string quantity, Func<Advice?, double?> valueIn, Dimension dimension) =>
        new(quantity, valueIn(a.Advice) ?? double.NaN, valueIn(b.Advice) * IntoA(dimension) ?? double.NaN);

    private Move[] SeriesOf(Quantity quantity) =>
    [
        .. Move.ByYear(
                quantity.Key,
                a.Years,
            a.Fit?.Series.Find(quantity)?.Estimate ?? [],
            b.Years,
            (b.Fit?.Series.Find(quantity)?.Estimate).Times(IntoA(quantity.Dimension)))
            .Select(move => move with { Unlike = quantity == Quantity.MeanF ? UnlikeAges : null }),
    ];

    /// <summary>Each run has its own current F, so a reference F is given as a multiple of A's in both, and as a mean F.</summary>
    private IEnumerable<Move> PointMoves()
    {
        var current = new Move($"current{AsMeanF}", CurrentMeanF(a), CurrentMeanF(b));
        yield return current with { Unlike = UnlikeAges };
        foreach (ReferencePoint point in ReferencePoint.Of(a.Advice?.ReferencePoints.Points, b.Advice?.ReferencePoints.Points))
        {
            Move move = Of(point.Key, advice => point.In(advice?.ReferencePoints.Points), point.Dimension);
            if (!point.IsMultipleOfF)
            {
                yield return move;
                continue;
            }

            yield return move with { B = move.B * (double.IsNaN(current.A) ? 1 : current.B / current.A), Unlike = UnlikeAges };
            yield return new Move(point.Key + AsMeanF, move.A * current.A, move.B * current.B) { Unlike = UnlikeAges };
        }

        // Each ABC is of its own run's year, as the largest catch is.
        yield return Of("abc", advice => advice?.Abc?.Line.Catch, Dimension.Biomass);
        yield return Of("abc.fmsy_mean_f", advice => advice?.Abc?.Line.FmsyMeanF, Dimension.None) with { Unlike = UnlikeAges };
        yield return Of("abc.target", advice => advice?.Abc?.Line.Target, Dimension.Biomass);
        yield return Of("abc.limit", advice => advice?.Abc?.Line.Limit, Dimension.Biomass);
        yield return Of("abc.ban", advice => advice?.Abc?.Line.Ban, Dimension.Biomass);
        yield return Of("largest_catch", advice => advice?.Projection?.LargestCatch?.Catch, Dimension.Biomass) with
        {
            Level = Of("level", advice => advice?.Projection?.LargestCatch?.Level, Dimension.Biomass),
            Unlike = Differ(of => of.LargestCatch) ? "their levels, risks or years differ" : null,
        };
    }

    private Move WithLevel(Move risk)
    {
        string level = TableMoves.LevelOf(risk);
        return risk with
        {
            Level = Of("level", advice => advice?.Projection?.Levels.At(level), Dimension.Biomass),
            Unlike = Differ(of => of.Levels.Find(level))
                    ? $"the level is {a.Basis!.Definitions.Levels[level]} in A and {b.Basis!.Definitions.Levels[level]} in B"
                : Differ(of => of.Policies.Find(risk.Policy!)) ? TableMoves.UnlikePolicies
                : null,
        };
    }

    private Move WithRiskLevel(Move measure) => measure with
    {
        Level = measure.Quantity == Field.KeyOf(LoopMeasure.Risk) || measure.Quantity == Field.KeyOf(LoopMeasure.RiskEver)
            ? Of("level", advice => advice?.ClosedLoop?.RiskLevel, Dimension.Biomass)
            : null,
        Unlike = Differ(of => of.Procedures.Find(measure.Policy!)) ? TableMoves.UnlikeProcedures : null,
    };
}
