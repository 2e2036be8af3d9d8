using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A model and the stock that it is fitted to, with the names by which a study and its results know their parts.</summary>
/// <param name="IndexNames">In the order of the stock's indices.</param>
/// <param name="SdGroupNames">In the order of the indices' SD groups.</param>
/// <param name="Seed">Of all that is random in the work on it.</param>
internal record StockModel(Stock Stock, FittableModel Model, string[] IndexNames, string[] SdGroupNames, long Seed)
{
    /// <summary>In the order of the stock's fleets; none if there is only one.</summary>
    public string[] FleetNames { get; init; } = [];

    /// <summary>The name of one age, or group of ages, of a survey.</summary>
    public static string AtAge(string survey, Interval ages) => $"{survey}:{ages}";

    /// <summary>What a profile is of: a parameter, or else the multiplier on natural mortality.</summary>
    public string NameOfProfile(Parameter? parameter) => parameter is { } given ? NameOf(given) : "m_multiplier";

    /// <summary>In the order of <see cref="Spans.Surveys"/>.</summary>
    public string[] SurveyNames() =>
    [
        .. from survey in Stock.Surveys()
           let name = IndexNames[survey.First]
           select survey.Count > 1 && name.Contains(':') ? name[..name.LastIndexOf(':')] : name,
    ];

    /// <summary>What is left out in turn: each survey, and then any tags.</summary>
    public string[] SourceNames() => [.. SurveyNames(), .. Stock.Tags is null ? Array.Empty<string>() : ["tags"]];

    /// <summary>Those that are neither fixed nor tied.</summary>
    public Parameter[] FreeParameters() => [.. Model.EstimatedParameters(Stock).Where(parameter => Model.LeaderOf(parameter) == parameter)];

    /// <summary>Whether it is one of the model's, is estimated, and shares its value with no other.</summary>
    public bool IsFreeAndAlone(Parameter parameter) => Model.Parameters(Stock) is var all && all.Contains(parameter)
        && Model.FixedValue(parameter) is null && all.Count(other => Model.LeaderOf(other) == Model.LeaderOf(parameter)) == 1;

    public string NameOf(Parameter parameter)
    {
        int i = parameter.Position;
        ParameterDefinition definition = parameter.Definition;
        if (definition.Subscript == Subscript.ModelName) return Model.LabelOf(parameter, Stock);
        string? owner = definition.Subscript == Subscript.Survey ? SurveyNames()[Stock.Surveys().IndexOf(Stock.SurveyOf(parameter.Owner))]
            : definition.IsOfFleet ? FleetNames.ElementAtOrDefault(parameter.Owner)
            : null;
        string label = definition.Subscript switch
        {
            Subscript.Index => IndexNames[i],
            Subscript.SdGroup => SdGroupNames[i],
            Subscript.Age => $"{Stock.Ages.First + i}",
            Subscript.Year => $"{Stock.Years.First + i}",
            Subscript.ModelGroup or Subscript.Survey => Model.LabelOf(parameter, Stock),
            _ => "",
        };
        string subscript = owner is null ? label : label is "" ? owner : $"{owner}:{label}";
        return subscript is "" ? definition.Key : $"{definition.Key}[{subscript}]";
    }
}
