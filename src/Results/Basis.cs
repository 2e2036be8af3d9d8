namespace ChubMackerel.Results;

/// <summary>The settings and data behind a scenario's results, and what its estimates predict. With them a report needs no input.</summary>
/// <param name="Description">The settings in words.</param>
/// <param name="Settings">Every setting that holds, stated or not, as a study would write it.</param>
/// <param name="ReportRank">Its place, from 0, among the scenarios that the study names for its report.</param>
internal sealed record Basis(
    string[] Description,
    Named<string> Settings,
    Definitions Definitions,
    StockData Data,
    Predictions? Predicted = null,
    RecruitLines? StockRecruitLines = null,
    int? ReportRank = null);

/// <summary>Texts that are equal for two scenarios where they mean the same thing. Their wording is no interface.</summary>
/// <param name="Likelihood">Equal where AICs compare.</param>
/// <param name="SharesF">Whether the study says which ages share an F.</param>
/// <param name="ScalesCatch">Whether the model's catch is a multiple of the reported one in some years.</param>
internal sealed record Definitions(
    string Likelihood,
    bool SharesF,
    bool ScalesCatch,
    Named<string> Levels,
    Named<string> Policies,
    Named<string> Procedures,
    string? LargestCatch);

/// <summary>The data as they were fitted.</summary>
/// <param name="Catch">In numbers: 0 where none was caught, and NaN where nothing was reported.</param>
/// <param name="CatchInWeight">Summed over the ages that are fished, where each has a catch.</param>
/// <param name="MeanFAges">Null for all ages.</param>
internal sealed record StockData(
    bool PlusGroup,
    double[][] Catch,
    double[] CatchInWeight,
    double[][] Weight,
    double[][] Maturity,
    double[][] NaturalMortality,
    Named<IndexData> Index,
    double[]? MeanFAges = null,
    double[][]? CatchWeight = null,
    double[][]? FBeforeSpawning = null,
    double[][]? MBeforeSpawning = null,
    Named<FleetData>? Fleets = null,
    TagData? Tags = null);

/// <summary>Of one of several fleets, or of a sum of some.</summary>
/// <param name="CatchInWeight">Over the ages that it reports.</param>
internal sealed record FleetData(double[][] Catch, double[] CatchInWeight, double[][] Weight, string[]? SumOf = null);

/// <summary>A value for each row of the tags.</summary>
internal sealed record TagData(
    double[] ReleaseYear, double[] RecaptureYear, double[] YearClass, double[] Scanned, double[] Released, double[] Found, double[] Type);

/// <param name="Survey">The index's own name, unless it is one age of a survey.</param>
internal sealed record IndexData(
    string Survey,
    IndexMeasure Measures,
    double[] Ages,
    double[] Values,
    double[]? Cv = null,
    double[][]? Weight = null,
    double[][]? CatchShare = null);

internal enum IndexMeasure
{
    Numbers,
    Biomass,
    Ssb,
    Vulnerable,
    Catch,
    Fishable,
    TotalCatch,
    TotalLandings,
    MeanF,
}

/// <param name="ProcessN">Log N less its expected value.</param>
/// <param name="ProcessF">The yearly step in log F.</param>
/// <param name="Catch">Null for a model that takes the catch as exact.</param>
internal sealed record Predictions(
    Named<IndexPrediction> Index,
    double[][] ProcessN,
    double[][] ProcessF,
    double[][]? Catch = null,
    Named<double[][]>? CatchByFleet = null);

/// <param name="Values">From the index's first observation to its last.</param>
/// <param name="Abundance">What it measures, in the years with an observation.</param>
/// <param name="Line">The index against that.</param>
internal sealed record IndexPrediction(double[] Values, double[] Abundance, double Power, Line Line);

/// <summary>Median recruits against SSB.</summary>
/// <param name="Used">The curve of the advice, up to the largest estimated SSB.</param>
/// <param name="UsedToSsb0">The same, up to the largest SSB0 of a decade if that is larger.</param>
/// <param name="Fits">The curves that were fitted afterwards.</param>
internal sealed record RecruitLines(Line Used, Line UsedToSsb0, Named<Line> Fits);

/// <summary>Points on a curve, close enough to be joined.</summary>
internal sealed record Line(double[] X, double[] Y);
