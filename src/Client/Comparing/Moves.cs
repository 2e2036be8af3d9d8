using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>How far a scenario's results moved between two runs. Only like is set against like.</summary>
internal sealed class Moves
{
    /// <summary>Follows the name of a reference F that is given as a mean F, and not as a multiple of current F.</summary>
    public const string AsMeanF = ".mean_f";

    private static readonly Quantity[] Followed = [Quantity.Ssb, Quantity.MeanF];

    private readonly Side a, b;

    public Moves(Side a, Side b)
    {
        this.a = a;
        this.b = b;
        double[] lastYears = [a.Results["last_catch_year"].Number, b.Results["last_catch_year"].Number];
        Move[][] series = [.. Followed.Select(SeriesOf)];
        Latest = [.. series.SelectMany(moves => moves.Where(move => lastYears.Contains(move.Year!.Value)))];
        Largest =
        [
            .. series.Select(moves => moves.Where(move => double.IsFinite(move.Relative)).MaxBy(move => Math.Abs(move.Relative)))
                .OfType<Move>(),
        ];
        ReferencePoints = [.. PointMoves().Where(move => move.Exists)];
        Risk = [.. TableMoves.OfRisks(a.Results["projection"], b.Results["projection"]).Select(WithLevel)];
        ClosedLoop =
            [.. TableMoves.OfMeasures(a.Results["closed_loop"], b.Results["closed_loop"], IntoA(Dimension.Biomass)).Select(WithRiskLevel)];
        Sections = SectionChange.Between(a.Results, b.Results);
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

    private string? UnlikeAges => a.MeanFAges == b.MeanFAges ? null : $"mean F is of ages {a.MeanFAges} in A and {b.MeanFAges} in B";

    private static bool Differ(string? inA, string? inB) => inA is not null && inB is not null && inA != inB;

    private double IntoA(Dimension dimension) => b.Into(a, dimension);

    private Move Of(string quantity, Func<Node, Node> valueIn, Dimension dimension) =>
        new(quantity, valueIn(a.Results).Number, valueIn(b.Results).Number * IntoA(dimension));

    private Move[] SeriesOf(Quantity quantity) =>
    [
        .. Move.ByYear(
                quantity.Key,
                a.Results["years"].Numbers(),
                a.Results["series"][quantity.Key]["estimate"].Numbers(),
                b.Results["years"].Numbers(),
                b.Results["series"][quantity.Key]["estimate"].Numbers(IntoA(quantity.Dimension)))
            .Select(move => move with { Unlike = quantity == Quantity.MeanF ? UnlikeAges : null }),
    ];

    /// <summary>Each run has its own current F, so a reference F is given as a multiple of A's in both, and as a mean F.</summary>
    private IEnumerable<Move> PointMoves()
    {
        var current = new Move($"current{AsMeanF}", a.CurrentMeanF, b.CurrentMeanF);
        yield return current with { Unlike = UnlikeAges };
        foreach (ReferencePoint point in ReferencePoint.Of(a.Results["reference_points"], b.Results["reference_points"]))
        {
            Move move = Of(point.Key, results => point.In(results["reference_points"]), point.Dimension);
            if (!point.IsMultipleOfF)
            {
                yield return move;
                continue;
            }

            yield return move with { B = move.B * (double.IsNaN(current.A) ? 1 : current.B / current.A), Unlike = UnlikeAges };
            yield return new Move(point.Key + AsMeanF, move.A * current.A, move.B * current.B) { Unlike = UnlikeAges };
        }

        yield return Of("largest_catch", results => results["projection"]["largest_catch"]["catch"], Dimension.Biomass) with
        {
            Level = Of("level", results => results["projection"]["largest_catch"]["level"], Dimension.Biomass),
            Unlike = Differ(a.MeaningOfLargestCatch(), b.MeaningOfLargestCatch()) ? "their levels, risks or years differ" : null,
        };
    }

    private Move WithLevel(Move risk)
    {
        string level = TableMoves.LevelOf(risk);
        (string? inA, string? inB) = (a.MeaningOfLevel(level), b.MeaningOfLevel(level));
        return risk with
        {
            Level = Of("level", results => results["projection"]["levels"][level], Dimension.Biomass),
            Unlike = Differ(inA, inB) ? $"the level is {inA} in A and {inB} in B"
                : Differ(a.MeaningOfPolicy(risk.Policy!), b.MeaningOfPolicy(risk.Policy!)) ? TableMoves.UnlikePolicies
                : null,
        };
    }

    private Move WithRiskLevel(Move measure) => measure with
    {
        Level = measure.Quantity is "risk" or "risk_ever"
            ? Of("level", results => results["closed_loop"]["risk_level"], Dimension.Biomass)
            : null,
        Unlike = Differ(a.MeaningOfProcedure(measure.Policy!), b.MeaningOfProcedure(measure.Policy!)) ? TableMoves.UnlikeProcedures : null,
    };
}
