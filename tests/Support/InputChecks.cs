using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Tests.Support;

internal static class InputChecks
{
    /// <summary>All that its results depend on.</summary>
    public static byte[] Work(this Scenario scenario) => Codec.Encode(scenario with { Notices = [] });

    public static void HasNotice(this Scenario scenario, string text) => Assert.Contains(text, string.Join('\n', scenario.Notices));

    /// <summary>The problem and cure of its one warning of a kind.</summary>
    public static string WarningOf(this ScenarioResult result, string kind)
    {
        Warning warning = Assert.Single(result.Warnings(), each => each.Kind == kind);
        return $"{warning.Problem} {warning.Cure}";
    }
}
