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

    /// <summary>In the order of <see cref="Fleets.Surveys"/>.</summary>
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
        return parameter.Kind switch
        {
            ParameterKind.Q => $"q[{IndexNames[i]}]",
            ParameterKind.Power => $"power[{IndexNames[i]}]",
            ParameterKind.FSd => $"f_sd[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.NSd => $"n_sd[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.CatchSd => $"catch_sd[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.IndexSd => $"index_sd[{SdGroupNames[i]}]",
            ParameterKind.Alpha => "alpha",
            ParameterKind.Beta => "beta",
            ParameterKind.FCorrelation or ParameterKind.SignedFCorrelation => "f_correlation",
            ParameterKind.RecruitmentAutocorrelation => "recruitment_autocorrelation",
            ParameterKind.TerminalF => $"terminal_f[{Stock.Ages.First + i}]",
            ParameterKind.Recruits => $"recruits[{Stock.Years.First + i}]",
            ParameterKind.CatchScale => $"catch_scale[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.CatchGap => $"catch_gap[{Stock.Ages.First + i}]",
            ParameterKind.IndexGap => $"index_gap[{IndexNames[i]}]",
            ParameterKind.CatchLinkScale => $"catch_link_scale[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.CatchLinkPower => $"catch_link_power[{Model.GroupOf(parameter, Stock)}]",
            ParameterKind.IndexLinkScale => $"index_link_scale[{SdGroupNames[i]}]",
            ParameterKind.IndexLinkPower => $"index_link_power[{SdGroupNames[i]}]",
            _ => throw new ArgumentOutOfRangeException(nameof(parameter)),
        };
    }
}
