using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Bridging;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Results;

namespace ChubMackerel.Client.Explaining;

/// <summary>The refits between two runs, as one study for the silos.</summary>
internal sealed class Explainer : IStudy
{
    /// <summary>Each takes a few hundred fits.</summary>
    private const int MostScenarios = 12;

    private readonly OrderedDictionary<string, Attribution> attributions = [];
    private readonly Dictionary<string, string> refusals = [];

    /// <param name="year">That of the comparison, if not the last in which both have catch.</param>
    /// <exception cref="InputException">A folder has lost its inputs, or the year is not in both.</exception>
    public Explainer(StoredRun a, StoredRun b, (string InA, string InB)[] pairs, int? year, int? orders)
    {
        if (pairs is [] || pairs.Length > MostScenarios)
        {
            throw new InputException(
                new Place("--explain"),
                pairs is []
                    ? "the runs share no scenario name."
                    : $"the runs share {pairs.Length:N0} scenarios, and it takes at most {MostScenarios}.",
                "Choose one with --scenario NAME, or with --scenario NAME_IN_A NAME_IN_B.");
        }

        (StudyFile studyA, StudyFile studyB) = (a.ReadStudy(), b.ReadStudy());
        InputFiles files = studyB.Files.Fresh();
        foreach ((string nameInA, string nameInB) in pairs)
        {
            (ScenarioResults inA, ScenarioResults inB) = (a.ResultsOf(nameInA), b.ResultsOf(nameInB));
            var common =
                new Assessment.Stocks.Interval((int)Math.Max(inA.Years[0], inB.Years[0]), Math.Min(inA.LastCatchYear, inB.LastCatchYear));
            if (year is { } given && common.Count > 0 && !common.Contains(given))
            {
                throw new InputException(
                    new Place("--year"), $"the runs of {nameInA} do not both have catch in {given}.", $"Choose a year in {common}.");
            }

            RunSettings before = Settings(studyA, nameInA, a), after = Settings(studyB, nameInB, b);
            string? refusal = WhyNot(inA, before, "A") ?? WhyNot(inB, after, "B")
                ?? (common.Count <= 0 ? "The runs share no year with catch." : null)
                ?? (inA.Units.Equals(inB.Units) ? null : "The runs state different data.units. Give both studies the same.");
            Bridge? bridge = refusal is null ? new(new Hybrids(before, after)) : null;
            refusal ??= bridge!.Causes.Length > Bridge.MostCauses ? $"The runs differ in more than {Bridge.MostCauses} things." : null;
            if (refusal is null) attributions[nameInA] = new(bridge!, inA, inB, year ?? common.Last, orders);
            else refusals[nameInA] = refusal;
        }

        RunSettings Settings(StudyFile study, string name, StoredRun run) => new(
            study.SourceOf(name) ?? throw new InputException(
                new Place(run.Folder), $"the study in inputs/ has no scenario {Words.Shorten(name)}.", "Run the study again."),
            files);
    }

    /// <summary>No other study has it, so a cluster never takes one's results for another's.</summary>
    public string Name { get; } = $"explain {Guid.NewGuid():N}";

    public int ScenarioCount => attributions.Values.Sum(attribution => attribution.Scenarios.Count());

    public InputCopy[] Copies() => [];

    public IEnumerable<Scenario> Scenarios() =>
        attributions.Values.SelectMany(attribution => attribution.Scenarios).Select((scenario, i) => scenario with { Name = $"step {i}" });

    /// <summary>Takes the results in the order of the <see cref="Scenarios"/>.</summary>
    public void Add(ScenarioResult result) => attributions.Values.First(attribution => attribution.IsWaiting).Add(result);

    /// <summary>Once all results have been added.</summary>
    public Explained Of(string nameInA) =>
        attributions.TryGetValue(nameInA, out Attribution? attribution) ? new(attribution.Explain(), null) : new(null, refusals[nameInA]);

    private static string? WhyNot(ScenarioResults results, RunSettings run, string side) =>
        run.Scenario.Fitted is null ? $"Another program made the fit of {side}, so it cannot be refitted."
        : !results.Verdict.Converged ? $"It did not converge in {side}."
        : null;
}
