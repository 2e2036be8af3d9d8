using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The names by which a study fixes parameters and results report them.</summary>
internal static class ParameterNames
{
    public const string MortalityMultiplier = "m_multiplier";

    /// <summary>What a profile is of: a parameter, or else the multiplier on natural mortality.</summary>
    public static string NameOfProfile(this Scenario scenario, Parameter? parameter) =>
        parameter is { } given ? scenario.NameOf(given) : MortalityMultiplier;

    /// <summary>The name of one age, or group of ages, of a survey.</summary>
    public static string AtAge(string survey, Interval ages) => $"{survey}:{ages}";

    /// <summary>In the order of <see cref="Fleets.Surveys"/>.</summary>
    public static string[] SurveyNames(this Scenario scenario) =>
    [
        .. from survey in scenario.Stock.Surveys()
           let name = scenario.IndexNames[survey.First]
           select survey.Count > 1 && name.Contains(':') ? name[..name.LastIndexOf(':')] : name,
    ];

    public static string NameOf(this Scenario scenario, Parameter parameter)
    {
        int i = parameter.Position;
        return parameter.Kind switch
        {
            ParameterKind.Q => $"q[{scenario.IndexNames[i]}]",
            ParameterKind.Power => $"power[{scenario.IndexNames[i]}]",
            ParameterKind.FSd => $"f_sd[{((SamSettings)scenario.Model).FSd[i]}]",
            ParameterKind.NSd => $"n_sd[{((SamSettings)scenario.Model).NSd[i]}]",
            ParameterKind.CatchSd => $"catch_sd[{((SamSettings)scenario.Model).CatchSd[i]}]",
            ParameterKind.IndexSd => $"index_sd[{scenario.SdGroupNames[i]}]",
            ParameterKind.Alpha => "alpha",
            ParameterKind.Beta => "beta",
            ParameterKind.FCorrelation or ParameterKind.SignedFCorrelation => "f_correlation",
            ParameterKind.RecruitmentAutocorrelation => "recruitment_autocorrelation",
            ParameterKind.TerminalF => $"terminal_f[{scenario.Stock.Ages.First + i}]",
            ParameterKind.Recruits => $"recruits[{scenario.Stock.Years.First + i}]",
            ParameterKind.CatchScale when ((SamSettings)scenario.Model).ScaledCatches[i] is var (years, ages) =>
                $"catch_scale[{(ages == scenario.Stock.Ages ? $"{years}" : AtAge($"{years}", ages))}]",
            ParameterKind.CatchGap => $"catch_gap[{scenario.Stock.Ages.First + i}]",
            ParameterKind.IndexGap => $"index_gap[{scenario.IndexNames[i]}]",
            ParameterKind.CatchLinkScale => $"catch_link_scale[{((SamSettings)scenario.Model).CatchSd[i]}]",
            ParameterKind.CatchLinkPower => $"catch_link_power[{((SamSettings)scenario.Model).CatchSd[i]}]",
            ParameterKind.IndexLinkScale => $"index_link_scale[{scenario.SdGroupNames[i]}]",
            ParameterKind.IndexLinkPower => $"index_link_power[{scenario.SdGroupNames[i]}]",
            _ => throw new ArgumentOutOfRangeException(nameof(parameter)),
        };
    }
}
