namespace ChubMackerel.Assessment.Stocks;

/// <summary>The units of the data. They label results and never change them.</summary>
internal sealed record Units(string Numbers, string Weight)
{
    /// <summary>Each unit of numbers, with its power of ten.</summary>
    public static readonly IReadOnlyDictionary<string, int> OfNumbers =
        new Dictionary<string, int> { ["one"] = 0, ["thousand"] = 3, ["million"] = 6, ["billion"] = 9 };

    /// <summary>Each unit of weight, with its power of ten in grams.</summary>
    public static readonly IReadOnlyDictionary<string, int> OfWeight = new Dictionary<string, int> { ["g"] = 0, ["kg"] = 3, ["t"] = 6 };

    /// <summary>The unit of numbers × weight: millions × grams is tonnes.</summary>
    public string Biomass => new[] { "g", "kg", "t", "thousand t", "million t", "billion t" }[(OfNumbers[Numbers] + OfWeight[Weight]) / 3];
}
