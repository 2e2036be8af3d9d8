using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Projections;

/// <summary>What is done from a year until the next step: a catch in weight, or else a multiple of current F.</summary>
internal sealed record PolicyStep(int Year, bool IsCatch, Amount Amount)
{
    /// <summary>If given, each fleet has the amount times its own factor: its share of a catch. A fleet with NaN keeps current F.</summary>
    public double[]? ByFleet { get; init; }
}

/// <summary>
/// A harvest control rule. The policy's F is scaled by (SSB − limit)/(target − limit), kept between 0 and 1, once in every interval.
/// </summary>
/// <param name="MaxChange">The most by which the catch may differ from last year's, as a share of it.</param>
internal sealed record ControlRule(Amount Limit, Amount Target, int Interval, double? MaxChange);

/// <summary>How a stock is to be fished. Years before the first step have current F.</summary>
/// <param name="FleetShare">If given, the policy binds a fleet with this share of current F at age, and the rest keep theirs.</param>
internal sealed record Policy(PolicyStep[] Steps, ControlRule? Rule = null, double[]? FleetShare = null)
{
    /// <summary>Whether its one step stands for the outlook's forecast: the F, or the catch, of each fleet in each season.</summary>
    public bool Replays { get; init; }

    /// <summary>If given, its steps are multiples of this F in every replicate of an annual stock, and not of current F.</summary>
    public double[]? FAtAge { get; init; }

    public static Policy Replaying(int from, bool byCatch) => new([new(from, byCatch, new(1))]) { Replays = true };

    public static Policy ConstantF(int from, double multiple) => new([new(from, IsCatch: false, new(multiple))]);

    public static Policy ConstantCatch(int from, double weight, double[]? shares = null) =>
        new([new(from, IsCatch: true, new(weight)) { ByFleet = shares }]);

    public IEnumerable<Amount> Amounts() => Steps.Select(step => step.Amount).Concat(Rule is null ? [] : [Rule.Limit, Rule.Target]);

    /// <summary>Why the policy cannot be run with these reference points, or null.</summary>
    public string? Obstacle(IReadOnlyDictionary<string, double> references) =>
        Amounts()
            .FirstOrDefault(amount => !double.IsFinite(amount.In(references))) is { } missing ? $"{missing.Of} does not exist for this fit."
        : Rule is not null && Rule.Limit.In(references) > Rule.Target.In(references)
            ? $"Its limit, {Rule.Limit.In(references):g6}, is above its target, {Rule.Target.In(references):g6}."
            : null;
}
