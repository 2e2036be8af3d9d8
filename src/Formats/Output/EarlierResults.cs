using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Records;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// The adapter for results that were written without a <see cref="Results.Basis"/>. It makes theirs from the folder's copy of the study.
/// </summary>
internal sealed class EarlierResults(StudyFile study, string studyPath)
{
    /// <summary>Those releases gave the units' names alone.</summary>
    public static Results.ScenarioResults WithSizesOfUnits(Results.ScenarioResults results) =>
        results.Units is { Numbers: { } numbers, Weight: { } weight } && Units.OfNumbers.ContainsKey(numbers)
            && Units.OfWeight.ContainsKey(weight)
            ? results with { Units = FitRecords.Of(new Units(numbers, weight)) }
            : results;

    /// <summary>The place of each scenario among those that the study names for its report.</summary>
    /// <param name="names">The scenarios of the results, in order.</param>
    /// <exception cref="InputException">The study has others.</exception>
    public int?[] ReportRanks(IReadOnlyCollection<string> names) => study.ScenarioCount != names.Count
        ? throw Mismatch($"it has {Words.Count(study.ScenarioCount, "scenario")}")
        : [.. study.Scenarios().Zip(
            names, (own, name) => own.Name == name ? own.ReportRank : throw Mismatch($"it has a scenario {own.Name}"))];

    /// <param name="number">The scenario's place in the study, from 0.</param>
    /// <exception cref="InputException">The results are not of that scenario.</exception>
    public Results.ScenarioResults Complete(int number, Results.ScenarioResults results)
    {
        Scenario scenario = study.Scenarios().ElementAt(number);
        Stock stock = scenario.Stock;
        if (!results.Years.SequenceEqual(stock.Years.Numbers()) || !results.Ages.SequenceEqual(stock.Ages.Numbers())) throw OtherShape();
        Estimates? estimates = results.Fit is { } fit && scenario.Fitted is { } fitted
            ? new(
                [.. fitted.Model.Parameters(stock).Select(p => ValueOf(p, fit.Parameters.Find(fitted.NameOf(p))))],
                Table(fit.Numbers),
                Table(fit.F))
            : null;
        return results with
        {
            Verdict = results.Verdict with { Model = FitRecords.WordFor(scenario.Model) },
            Basis = BasisRecords.Of(scenario, estimates, results.Advice),
        };

        static ParameterValue ValueOf(Parameter parameter, Results.ParameterEstimate? found) =>
            new(parameter, found?.Estimate ?? double.NaN);

        AgeYearTable Table(double[][] rows) => rows.Length == stock.Ages.Count && rows.All(row => row.Length == stock.Years.Count)
            ? AgeYearTable.From(stock.Ages.Count, stock.Years.Count, (age, year) => rows[age][year])
            : throw OtherShape();

        InputException OtherShape() => Mismatch($"scenario {scenario.Name} has other years or ages");
    }

    private InputException Mismatch(string difference) => new(
        new Place(studyPath),
        $"this is not the study that gave {ResultsFile.Name}: {difference}.",
        "Restore both as chub wrote them, or run the study again.");
}
