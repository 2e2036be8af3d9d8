using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// One model and its data, whole: it names no path. The names are kept apart from the work, so that renaming refits nothing.
/// </summary>
/// <param name="Title">The scenario's own <c>name</c> key, or else the study's.</param>
/// <param name="IndexNames">In the order of the stock's indices.</param>
/// <param name="SdGroupNames">In the order of the indices' SD groups.</param>
/// <param name="Notices">What was assumed in reading the data.</param>
internal sealed record Scenario(
    string Name,
    string Title,
    long Seed,
    Stock Stock,
    ModelSettings Model,
    string[] IndexNames,
    string[] SdGroupNames,
    Units? Units,
    string[] Notices)
{
    /// <summary>Null for an imported assessment, which can only be projected.</summary>
    public StockModel? Fitted =>
        Model is FittableModel model ? new(Stock, model, IndexNames, SdGroupNames, Seed) { FleetNames = FleetNames } : null;

    /// <inheritdoc cref="StockModel.FleetNames"/>
    public string[] FleetNames { get; init; } = [];

    public DiagnosticSettings Diagnostics { get; init; } = DiagnosticSettings.None;

    /// <summary>The last years with catch whose mean fills the biology of a later one; null if nothing is filled.</summary>
    public int? BiologyFillYears { get; init; }

    public AdviceSettings? Advice { get; init; }

    public ForecastSettings? Forecast { get; init; }

    public SimulationSettings? Simulation { get; init; }

    public ClosedLoopSettings? ClosedLoop { get; init; }

    /// <summary>The weighted operating models over which its procedures are searched; none if that is over itself alone.</summary>
    public Scenario[] ReferenceSet { get; init; } = [];

    /// <summary>Its place, from 0, among the scenarios that the study names for its report. Null if it is not one.</summary>
    public int? ReportRank { get; init; }

    /// <summary>The whole study's, which its first scenario carries.</summary>
    public ReportSettings? Report { get; init; }

    public static Scenario Of(EstimationScenario bare) =>
        new(bare.Name, Title: "", bare.Seed, bare.Stock, bare.Model, bare.IndexNames, bare.SdGroupNames, bare.Units, Notices: [])
        {
            FleetNames = bare.FleetNames,
            Diagnostics = bare.Diagnostics,
            Advice = bare.Advice,
        };

    /// <summary>What it takes to fit this scenario's model to another's pseudo-data. Null for an imported assessment.</summary>
    public EstimationScenario? ForEstimation() => Model is not FittableModel model ? null : new(
        Name,
        Stock,
        model,
        IndexNames,
        SdGroupNames,
        Seed,
        Units,
        DiagnosticSettings.None with { Retrospective = Diagnostics.Retrospective, RefitPowers = Diagnostics.RefitPowers },
        Advice is null ? null : new AdviceSettings(Advice.Reference with { Windows = [] }, WindowNames: []))
    {
        FleetNames = FleetNames,
    };
}
