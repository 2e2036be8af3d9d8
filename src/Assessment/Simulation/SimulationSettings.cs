using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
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

/// <summary>A management strategy evaluation. Its years and all that nature does are those of the scenario's projection.</summary>
/// <param name="RiskLevel">Of the true SSB.</param>
internal sealed record ClosedLoopSettings(int Replicates, Amount RiskLevel, Implementation Implementation, NamedProcedure[] Procedures);

/// <summary>How an advised catch is taken.</summary>
/// <param name="Sd">Of log(catch / advice), whose mean is such that the catch is on average the advice.</param>
/// <param name="MaxF">The fleet stops at this F on the most fished age.</param>
internal sealed record Implementation(double Sd, double MaxF);

/// <param name="Assessor">The scenario whose model is refitted; null for perfect knowledge.</param>
internal sealed record NamedProcedure(string Name, Procedure Procedure, EstimationScenario? Assessor)
{
    /// <summary>Whether the study names that scenario. Otherwise each scenario is assessed by its own model.</summary>
    public bool NamesAssessor { get; init; }
}

/// <summary>A management procedure: how data become a catch.</summary>
/// <param name="Policy">One step of F, with or without a harvest control rule.</param>
/// <param name="Lag">The catch of year y is set from the data up to y − lag.</param>
/// <param name="Fallback">The multiple of last year's advice that is advised when an assessment fails.</param>
internal sealed record Procedure(Policy Policy, int Lag, double Fallback)
{
    public int FirstYear => Policy.Steps[0].Year;
}
