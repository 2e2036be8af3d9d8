using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>Which of the stock's history is drawn afresh for each set of pseudo-data. Observation error always is.</summary>
internal enum ProcessError
{
    None,

    /// <summary>Recruitment and survival, under the fitted F.</summary>
    Numbers,

    /// <summary>A SAM's random walk in F as well.</summary>
    NumbersAndF,
}

/// <summary>As much of a scenario as it takes to fit its model to simulated data, and to advise from that fit.</summary>
/// <param name="Diagnostics">They say how the peels are cut by which a VPA chooses λ.</param>
internal sealed record EstimationScenario(
    string Name, Stock Stock, FittableModel Model, string[] IndexNames, string[] SdGroupNames, long Seed, Units? Units,
    DiagnosticSettings Diagnostics, AdviceSettings? Advice) : StockModel(Stock, Model, IndexNames, SdGroupNames, Seed);

/// <summary>What is done with pseudo-data from a scenario's fit.</summary>
/// <param name="EstimateWith">The scenarios whose models are fitted to each replicate.</param>
/// <param name="Bootstrap">The refits of the parametric bootstrap.</param>
/// <param name="Export">How many of the first replicates are written as tables.</param>
internal sealed record SimulationSettings(
    int Replicates, ProcessError ProcessError, EstimationScenario[] EstimateWith, int Bootstrap, int Export);
