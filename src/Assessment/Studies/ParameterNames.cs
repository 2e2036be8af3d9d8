using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The names by which a study fixes parameters and results report them.</summary>
internal static class ParameterNames
{
    public const string MortalityMultiplier = "m_multiplier";

    /// <summary>What a profile is of: a parameter, or else the multiplier on natural mortality.</summary>
    public static string NameOfProfile(this Scenario scenario, Parameter? parameter) =>
        parameter is { } given ? scenario.NameOf(given) : MortalityMultiplier;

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
            ParameterKind.FCorrelation => "f_correlation",
            ParameterKind.RecruitmentAutocorrelation => "recruitment_autocorrelation",
            ParameterKind.TerminalF => $"terminal_f[{scenario.Stock.Ages.First + i}]",
            ParameterKind.Recruits => $"recruits[{scenario.Stock.Years.First + i}]",
            _ => throw new ArgumentOutOfRangeException(nameof(parameter)),
        };
    }
}
