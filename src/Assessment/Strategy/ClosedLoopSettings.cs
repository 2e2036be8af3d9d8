using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A management strategy evaluation. Its years and all that nature does are those of the scenario's projection.</summary>
/// <param name="RiskLevel">Of the true SSB.</param>
internal sealed record ClosedLoopSettings(int Replicates, Amount RiskLevel, Implementation Implementation, NamedProcedure[] Procedures)
{
    /// <summary>The names of all the years that procedures govern, and of the risk level, beside those that a study gives.</summary>
    public const string AllYears = "all", OfRisk = "risk_level";

    public const int UsualPilot = 40;

    public Period[] Periods { get; init; } = [];

    public Level[] OtherLevels { get; init; } = [];

    /// <summary>How many of the first replicates are in the results.</summary>
    public int Paths { get; init; }

    /// <summary>The replicates of the full loop from which a short cut takes its errors.</summary>
    public int Pilot { get; init; } = UsualPilot;

    /// <summary>Whether it is a test of robustness, which is neither pooled nor tuned to.</summary>
    public bool IsRobustness { get; init; }

    public Level[] Levels() => [new(OfRisk, RiskLevel), .. OtherLevels];

    public Period[] PeriodsTo(int lastYear) => [new(AllYears, new(Procedures[0].Procedure.FirstYear, lastYear)), .. Periods];
}

internal sealed record Period(string Name, Interval Years);

internal sealed record Level(string Name, Amount Ssb);

/// <summary>How an advised catch is taken, and how it and the stock are then seen.</summary>
/// <param name="Sd">Of log(catch / advice), whose mean is such that the catch is on average the advice times the bias.</param>
/// <param name="MaxF">The fleet stops at this F on the most fished age.</param>
internal sealed record Implementation(double Sd, double MaxF)
{
    public double Bias { get; init; } = 1;

    /// <summary>Of the true catch.</summary>
    public double ReportedShare { get; init; } = 1;

    /// <summary>For each index, the share by which its q grows each year after the last real catch; or none.</summary>
    public double[] CatchabilityDrift { get; init; } = [];

    public double LogDrift(int index, int yearsOn) => CatchabilityDrift is [] ? 0 : yearsOn * Math.Log(1 + CatchabilityDrift[index]);
}

/// <param name="Assessor">The scenario whose model is refitted; null for perfect knowledge, and for an empirical rule.</param>
internal sealed record NamedProcedure(string Name, Procedure Procedure, EstimationScenario? Assessor)
{
    /// <summary>Whether the study names that scenario. Otherwise each scenario is assessed by its own model.</summary>
    public bool NamesAssessor { get; init; }

    /// <summary>Whether errors like the assessment's stand in for it.</summary>
    public bool IsShortCut { get; init; }

    public GridAxis[] Grid { get; init; } = [];

    public TuningGoal? Goal { get; init; }

    /// <summary>Whether it is tried with other values than its own, over the reference set.</summary>
    public bool IsSearched => Goal is not null || Grid is not [];

    /// <summary>Whether a short cut runs at all: for its results, or to narrow its tuning.</summary>
    public bool NeedsPilot => Assessor is not null && (IsShortCut || Goal is not null);

    public IEnumerable<Amount> Amounts() => Procedure.Amounts().Concat(Grid.SelectMany(axis => axis.Values));

    /// <summary>The values of each cell of the grid. The last axis changes fastest.</summary>
    public IEnumerable<RuleValue[]> Cells() => Grid.Aggregate(
        (IEnumerable<RuleValue[]>)[[]],
        (cells, axis) => cells.SelectMany(_ => axis.Values, (cell, value) => (RuleValue[])[.. cell, new(axis.Key, value)]));

    /// <summary>The keys of the axes that have an inside, and whose first or last value a cell has.</summary>
    public string[] AxesEndingAt(RuleValue[] cell) =>
    [
        .. Grid.Where(axis => axis.Values is [var first, _, .., var last]
            && (cell.Contains(new(axis.Key, first)) || cell.Contains(new(axis.Key, last)))).Select(axis => axis.Key),
    ];
}

internal sealed record GridAxis(string Key, Amount[] Values);

/// <summary>The highest yearly risk that a tuned procedure may have, in a period and against a level.</summary>
/// <param name="Replicates">Those of the search.</param>
internal sealed record TuningGoal(double RiskMax, string Period, string Level, int Replicates)
{
    /// <summary>ICES's precautionary criterion.</summary>
    public const double Usual = 0.05;

    /// <summary>The Monte Carlo error of a risk that is just on target.</summary>
    public double ErrorOf(int replicates) => Math.Sqrt(RiskMax * (1 - RiskMax) / replicates);
}
