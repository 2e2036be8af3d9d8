using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A management procedure: how data become a catch.</summary>
/// <param name="Values">Of the rule's parameters, and of any <see cref="CatchLimits"/>.</param>
/// <param name="Every">The years from one decision to the next.</param>
/// <param name="Lag">The catch of year y is set from the data up to y − lag.</param>
/// <param name="Fallback">The multiple of last year's advice that is advised when an assessment or an index fails.</param>
internal sealed record Procedure(HarvestRule Rule, RuleValue[] Values, int FirstYear, int Every, int Lag, double Fallback)
{
    /// <summary>Whether an assessment has the indices of one year more than the catch.</summary>
    public bool HasFresherIndices { get; init; }

    /// <summary>The positions of those that an empirical rule reads.</summary>
    public int[] Indices { get; init; } = [];

    /// <summary>Each of those is divided by its geometric mean in these years of the real data.</summary>
    public Interval? ReferenceYears { get; init; }

    public bool IsFreeBelowTrigger { get; init; }

    /// <summary>Each fleet's share of the catch; null if they share it as under current F.</summary>
    public double[]? Shares { get; init; }

    public int IndexLag => HasFresherIndices ? Lag - 1 : Lag;

    public RuleParameter[] Parameters() => [.. Rule.Parameters, .. CatchLimits.Parameters];

    /// <inheritdoc cref="HarvestRule.Parameters"/>
    public RuleValue Tuned() =>
        Rule.Parameters.Select(one => Array.Find(Values, value => value.Key == one.Key)).First(value => value is not null)!;

    public Amount? Find(RuleParameter parameter) => Array.Find(Values, value => value.Key == parameter.Key)?.Amount;

    public IEnumerable<Amount> Amounts() => Values.Select(value => value.Amount);

    public Procedure With(RuleValue[] changes) =>
        this with
        {
            Values = [.. Parameters().Select(one => changes.Concat(Values).FirstOrDefault(value => value.Key == one.Key))
                .OfType<RuleValue>()],
        };

    /// <summary>Why it cannot be run with these reference points, or null.</summary>
    public string? Obstacle(IReadOnlyDictionary<string, double> references) =>
        Amounts().FirstOrDefault(amount => !double.IsFinite(amount.In(references))) is { } missing
            ? $"{missing.Of} does not exist for this fit."
            : Conflict(amount => amount.In(references));

    /// <param name="valueOf">NaN where it cannot tell.</param>
    public string? Conflict(Func<Amount, double> valueOf)
    {
        return Of(CatchLimits.MinCatch) > Of(CatchLimits.MaxCatch) ? "Its min_catch is above its max_catch." : Rule.Obstacle(Of);

        double Of(RuleParameter parameter) => Find(parameter) is { } amount ? valueOf(amount) : double.NaN;
    }

    /// <summary>With each lane's own reference points.</summary>
    public RuleValues ValuesIn(Population population) => new(Values.ToDictionary(
        value => value.Key,
        value => value.Amount.Of is null
            ? Vector512.Create(value.Amount.Times) : population.Each(own => value.Amount.In(own.ReferenceValues))));
}
