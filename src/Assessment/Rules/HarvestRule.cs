using System.Text.Json;
using System.Text.Json.Serialization;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Rules;

/// <summary>The values of a rule's parameters in eight replicates, by their keys.</summary>
internal sealed class RuleValues(Dictionary<string, Pack> values)
{
    public Pack this[RuleParameter parameter] => values[parameter.Key];

    public Pack? Find(RuleParameter parameter) => values.TryGetValue(parameter.Key, out Pack value) ? value : null;
}

/// <summary>The shape of a harvest rule. A new one is a class in this folder: its study keys follow from its parameters.</summary>
/// <param name="key">As a study writes it.</param>
[JsonConverter(typeof(ByKey))]
internal abstract class HarvestRule(string key)
{
    /// <summary>The simplest come first.</summary>
    public static HarvestRule[] All => field ??=
    [
        .. typeof(HarvestRule).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(HarvestRule)) && !type.IsAbstract)
            .Select(type => (HarvestRule)Activator.CreateInstance(type)!)
            .OrderBy(rule => rule.Parameters.Length).ThenByDescending(rule => rule.Key, StringComparer.Ordinal),
    ];

    public string Key => key;

    /// <summary>The first that a procedure has is the one that is tuned: the higher it is, the harder the stock is fished.</summary>
    public abstract RuleParameter[] Parameters { get; }

    /// <summary>The level below which the rule takes the stock to be low, if it has one.</summary>
    public virtual RuleParameter? Trigger => null;

    /// <summary>Why some values make no rule, or null.</summary>
    /// <param name="valueOf">NaN for a parameter that is left out.</param>
    public virtual string? Obstacle(Func<RuleParameter, double> valueOf) => null;

    public override string ToString() => key;

    private sealed class ByKey : JsonConverter<HarvestRule>
    {
        public override HarvestRule Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is var name && Array.Find(All, rule => rule.Key == name) is { } found ? found : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, HarvestRule value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Key);
    }
}

/// <summary>A rule that sets F from SSB, and so needs an assessment, a short cut for one, or perfect knowledge.</summary>
internal abstract class StockRule(string key) : HarvestRule(key)
{
    public static readonly RuleParameter F =
        new("f", RuleQuantity.F, "The full F, as a multiple of current F or of a reference point.") { IsOptional = true };

    public static readonly RuleParameter MeanF =
        new("mean_f", RuleQuantity.Number, "The full F, as a mean F.") { Bounds = new(0, 100), IsOptional = true };

    /// <summary>The share of the full F at an SSB. It must not fall as SSB rises.</summary>
    public abstract Pack Share(RuleValues values, Pack ssb);
}

/// <summary>A rule that sets the catch without a model, from the indices or from nothing.</summary>
internal abstract class EmpiricalRule(string key) : HarvestRule(key)
{
    public static readonly RuleParameter Years =
        new("years", RuleQuantity.Whole, "How many of the latest years of the index are read.") { Bounds = new(1, 30) };

    public bool ReadsIndices => Parameters.Any(parameter => parameter.Key == Years.Key);

    /// <summary>NaN where the index does not allow an answer.</summary>
    /// <param name="logIndex">The latest years, oldest first, of log(index / its mean in the reference years). NaN marks a gap.</param>
    public abstract Pack Advise(RuleValues values, Pack lastCatch, ReadOnlySpan<Pack> logIndex);

    /// <summary>A mask of the lanes that are below the <see cref="HarvestRule.Trigger"/>.</summary>
    public virtual Pack IsLow(RuleValues values, ReadOnlySpan<Pack> logIndex) => Pack.Zero;
}
