using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Synthesis;

internal static class ImportCheck
{
    public static string? Problem(Scenario _) => "its model is not valid";
}
