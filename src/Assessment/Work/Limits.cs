namespace ChubMackerel.Assessment.Work;

/// <summary>The largest study that is accepted. Each limit is well above real use.</summary>
internal static class Limits
{
    public const int FewestAges = 2;
    public const int FewestYears = 5;
    public const int Ages = 100;
    public const int Years = 2000;
    public const int Indices = 100;
    public const int Fleets = 12;
    public const int TagRows = 100_000;
    public const int TagKinds = 20;
    public const int ExtraSds = 200;
    public const int ForecastReplicates = 100_000;
    public const int ForecastYears = 30;
    public const int Scenarios = 200_000;
    public const int JitterStarts = 100_000;
    public const int BootstrapReplicates = 10_000;
    public const int ProfilePoints = 200;
    public const int Replicates = 10_000_000;
    public const int StochasticMsyReplicates = 100_000;
    public const int ProjectedYears = 200;
    public const int Policies = 100;

    /// <summary>Policies × projected years.</summary>
    public const int PolicyYears = 4000;
    public const int BootstrapReports = 500;

    /// <summary>Morphs × ages in a Stock Synthesis report.</summary>
    public const int SynthesisCells = 2000;
    public const int Levels = 20;
    public const int SprTargets = 100;
    public const int Windows = 50;
    public const int NameLength = 1000;
    public const int SimulationReplicates = 10_000;
    public const int ParametricRefits = 2000;
    public const int Estimators = 20;
    public const int Procedures = 20;
    public const int Periods = 10;
    public const int GridCells = 10_000;
    public const int GridAxes = 4;
    public const int ReferenceSet = 30;

    /// <summary>Work units of one scenario's grids, over its reference set. The planner takes about 0.3 ms for each.</summary>
    public const int GridUnits = 50_000;
    public const int ExportsInStudy = 1000;

    /// <summary>Replicates × years × estimators or procedures. The planner holds about 50 bytes for each.</summary>
    public const int ReplicateYears = 2_000_000;

    /// <summary>Entries in the band of the states' Hessian. A fit needs about 24 bytes for each.</summary>
    public const long BandEntries = 40_000_000;

    /// <summary>States in one year. Tracing takes time that grows with the cube of this.</summary>
    public const int StatesInYear = 400;

    /// <summary>An upper bound on the entries in the band: it widens with the years from spawning to recruitment.</summary>
    public static long BandEntriesOf(int ages, int years, int recruitmentAge) => 2L * ages * years * (2L * ages * (recruitmentAge + 3));
}
