using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>What the JSON, the tables and the summary must all spell alike.</summary>
internal static class ResultWords
{
    public static IEnumerable<Check> Checks(this ScenarioResult result) =>
        result.Scenario.Fitted is null ? [] : Assessment.Studies.Checks.Of(result, kind => kind.Key());

    public static string KindWord(this ModelSettings model) => model.Kind == Models.Imported ? "stock-synthesis" : model.Kind.Word();

    public static string Verdict(this Check check) => check.Passes ? "pass" : "warn";

    /// <summary>A profile point's nll by source. The Laplace term is what integrating the states adds to the joint density.</summary>
    public static (string Source, double Part)[] OtherThanIndices(this FitSummary? point) =>
    [
        ("catch", point?.Parts?.Catch ?? double.NaN),
        ("process_n", point?.Parts?.ProcessN ?? double.NaN),
        ("process_f", point?.Parts?.ProcessF ?? double.NaN),
        ("laplace", point?.Parts is { } parts
            ? point.Nll - parts.Catch - parts.ProcessN - parts.ProcessF - parts.Indices.Sum() : double.NaN),
    ];
}
