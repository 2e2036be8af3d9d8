using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>A result in two runs, in the first one's units. NaN where a run lacks it.</summary>
/// <param name="Quantity">Its name in results.json.</param>
internal sealed record Move(string Quantity, double A, double B)
{
    public string? Policy { get; init; }

    public double? Year { get; init; }

    /// <summary>B / A − 1.</summary>
    public double Relative => A == B ? 0 : B / A - 1;

    /// <summary>By more than a change of units would leave of twelve digits.</summary>
    public bool HasMoved => double.IsNaN(A) != double.IsNaN(B) || Math.Abs(Relative) > 1e-10;
}

/// <summary>How far a scenario's results moved between two runs.</summary>
/// <param name="Latest">SSB and mean F in each run's last year with catch.</param>
/// <param name="Largest">The same in the shared year in which each moved most.</param>
/// <param name="Risk">Each cell of the probability tables.</param>
internal sealed record Moves(Move[] Latest, Move[] Largest, Move[] ReferencePoints, Move[] Risk)
{
    private static readonly Quantity[] Followed = [Quantity.Ssb, Quantity.MeanF];

    public bool Any => Latest.Concat(Largest).Concat(ReferencePoints).Concat(Risk).Any(move => move.HasMoved);

    public static Moves Between(Node a, Units? unitsA, Node b, Units? unitsB)
    {
        var measures = new Measures(unitsB is null ? null : unitsA, 1, 1);
        double[] lastYears = [.. new[] { a, b }.Select(run => run["last_catch_year"].Number).Distinct().Order()];
        Move[][] series = [.. Followed.Select(q => ByYear(q.Key, a["years"], Series(a, q), b["years"], Series(b, q), IntoA(q.Dimension)))];
        (Node pointsA, Node pointsB) = (a["reference_points"], b["reference_points"]);
        return new Moves(
            [.. series.SelectMany(moves => moves.Where(move => lastYears.Contains(move.Year!.Value)))],
            [
                .. series.Select(moves => moves.Where(move => double.IsFinite(move.Relative)).MaxBy(move => Math.Abs(move.Relative)))
                    .OfType<Move>(),
            ],
            [
                .. ReferencePoint.Of(pointsA, pointsB)
                    .Select(point => new Move(point.Key, point.In(pointsA).Number, point.In(pointsB).Number * IntoA(point.Dimension)))
                    .Append(new("largest_catch", LargestCatch(a), LargestCatch(b) * IntoA(Dimension.Biomass)))
                    .Where(move => !double.IsNaN(move.A) || !double.IsNaN(move.B)),
            ],
            RiskBetween(a["projection"], b["projection"]));

        static Node Series(Node run, Quantity quantity) => run["series"][quantity.Key]["estimate"];

        static double LargestCatch(Node run) => run["projection"]["largest_catch"]["catch"].Number;

        double IntoA(Dimension dimension) => measures.Of(dimension, unitsB).Factor / measures.Of(dimension, unitsA).Factor;
    }

    /// <summary>Of two projections, or two pooled tables.</summary>
    public static Move[] RiskBetween(Node a, Node b)
    {
        Member[] policies = [.. a["policies"].Members(), .. b["policies"].Members()];
        return
        [
            .. from level in policies.SelectMany(policy => policy.Value["probability_above"].Members(), (_, level) => level.Name).Distinct()
               from policy in policies.Select(policy => policy.Name).Distinct()
               from move in ByYear($"probability_above.{level}", a["years"], Row(a, policy, level), b["years"], Row(b, policy, level), 1)
               where !double.IsNaN(move.A) || !double.IsNaN(move.B)
               select move with { Policy = policy },
        ];

        static Node Row(Node table, string policy, string level) => table["policies"][policy]["probability_above"][level]["probability"];
    }

    private static Move[] ByYear(string quantity, Node yearsA, Node a, Node yearsB, Node b, double factor)
    {
        (double[] inA, double[] inB, double[] before, double[] after) =
            (yearsA.Numbers(), yearsB.Numbers(), a.Numbers(), b.Numbers(factor));
        return [.. inA.Union(inB).Order().Select(year => new Move(quantity, At(before, inA, year), At(after, inB, year)) { Year = year })];

        static double At(double[] values, double[] years, double year) =>
            Array.IndexOf(years, year) is >= 0 and var i && i < values.Length ? values[i] : double.NaN;
    }
}
