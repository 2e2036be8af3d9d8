using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A model and the stock that it is fitted to, with the names by which a study and its results know their parts.</summary>
/// <param name="IndexNames">In the order of the stock's indices.</param>
/// <param name="SdGroupNames">In the order of the indices' SD groups.</param>
/// <param name="Seed">Of all that is random in the work on it.</param>
internal record StockModel(Stock Stock, FittableModel Model, string[] IndexNames, string[] SdGroupNames, long Seed)
{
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

    /// <summary>Those that are neither fixed nor tied.</summary>
    public Parameter[] FreeParameters() => [.. Model.EstimatedParameters(Stock).Where(parameter => Model.LeaderOf(parameter) == parameter)];

    public string NameOf(Parameter parameter)
    {
        int i = parameter.Position;
        string key = parameter.Definition.Key;
        return parameter.Definition.Subscript switch
        {
            Subscript.Index => $"{key}[{IndexNames[i]}]",
            Subscript.SdGroup => $"{key}[{SdGroupNames[i]}]",
            Subscript.Age => $"{key}[{Stock.Ages.First + i}]",
            Subscript.Year => $"{key}[{Stock.Years.First + i}]",
            Subscript.ModelGroup => $"{key}[{Model.LabelOf(parameter, Stock)}]",
            Subscript.ModelName => Model.LabelOf(parameter, Stock),
            _ => key,
        };
    }
}
