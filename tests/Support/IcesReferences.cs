using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Tests.Support;

/// <summary>The fits of the R package stockassessment, and the studies that should give them.</summary>
internal static class IcesReferences
{
    public static JsonNode Expected(string name) => JsonNode.Parse(File.ReadAllText(Repository.Shared($"reference/ices/{name}.json")));

    /// <summary>Two of them have a parameter that their R code fixes.</summary>
    public static Scenario ReadIces(this Sandbox sandbox, string name, string more = "")
    {
        string folder = Repository.Shared($"data/ices/{Expected(name)["stock"]}");
        string given = name switch
        {
            "wbsssum" => $"model.fixed.'f_correlation[fleet2]' = {Math.Tanh(5):R}",
            "nssher" => $"model.fixed.'n_sd[3-12]' = {Math.Exp(-5):R}",
            _ => "",
        };
        File.WriteAllText(
            sandbox.Study, $"data.ices = '{folder}'\nmodel.config = '{folder}/{Expected(name)["config"]}'\n{given}\n{more}\n");
        return sandbox.Read()[0];
    }
}
