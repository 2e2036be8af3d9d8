namespace ChubMackerel.Results;

/// <param name="Levels">The SSB that each stands for, at the estimates.</param>
/// <param name="Robustness">Whether it is a test of robustness.</param>
internal sealed record ClosedLoop(
    double[] Years, int FirstPolicyYear, int Replicates, double RiskLevel, double ImplementationSd, double MaxF,
    Named<Procedure> Procedures,
    TruePoints? TruePoints = null, Named<double>? Levels = null, bool? Robustness = null);

internal sealed record TruePoints(double Fmsy, double SsbMsy);

/// <summary>It has either a failure or an outcome.</summary>
internal sealed record Procedure(
    string Description, string? Failure, [Inline] ProcedureOutcome? Outcome = null, ShortCut? ShortCut = null, RuleGrid? Grid = null,
    Tuning? Tuning = null);

internal sealed record ProcedureOutcome(
    int Assessments, int FailedAssessments, int ReplicatesWithoutOwnPoints, Keyed<LoopMeasure, Score> Measures, double[] Risk,
    [Inline] Keyed<Quantity, Fan> Fans, [Inline] FailedFits? Failed = null, Named<PeriodScores>? Periods = null,
    Named<Fan>? CatchByFleet = null, LoopPaths? Paths = null);

/// <param name="Levels">The measures that depend on the level, for those besides the risk level.</param>
internal sealed record PeriodScores(
    double[] Years, Keyed<LoopMeasure, Score> Measures, Named<Keyed<LoopMeasure, Score>> Levels, Named<Score>? CatchByFleet = null);

/// <summary>By replicate and year.</summary>
internal sealed record LoopPaths(
    double[][] Ssb, double[][] Catch, double[][] MeanF, double[][] Recruitment, double[][] Advice, double[][] ExpectedSsb,
    Named<double[][]>? CatchByFleet = null);

internal enum LoopMeasure
{
    Risk,
    RiskEver,
    MeanCatch,
    CatchVariability,
    YearsClosed,
    MeanSsb,
    KobeGreen,
    KobeYellow,
    KobeOrange,
    KobeRed,
    CatchNotTaken,
    RiskMax,
    YearsToRecovery,
    Recovered,
}

/// <param name="Se">The Monte Carlo error.</param>
internal sealed record Score(double Mean, double Se);

/// <summary>The errors that a pilot of the full loop measured, on the log scale.</summary>
internal sealed record ShortCut(ErrorProcess Ssb, ErrorProcess Catch, double Correlation, int Decisions);

internal sealed record ErrorProcess(double Mean, double Sd, double Autocorrelation);

/// <summary>What the values of a procedure were compared by.</summary>
/// <param name="RiskLimit">The highest yearly risk that is safe.</param>
/// <param name="ReferenceSet">The scenarios that were pooled.</param>
internal sealed record Criterion(string Period, string Level, double RiskLimit, string[] ReferenceSet);

/// <summary>The cells are in the order of the axes' values, of which the last changes fastest.</summary>
/// <param name="ByShortCut">Whether errors like the assessment's stood in for it.</param>
/// <param name="Best">The safe cell with the highest catch, counted from 1; NaN if there is none.</param>
/// <param name="Front">The cells that no other beats in catch without more risk, likewise, from the safest up.</param>
/// <param name="Own">In the scenario's own operating model.</param>
internal sealed record RuleGrid(
    Named<string[]> Axes, [Inline] Criterion Criterion, int Replicates, bool ByShortCut, double Best, double[] Front,
    Performance<double[]> Pooled, Performance<double[]> Own)
{
    /// <summary>A cell's place on each axis.</summary>
    /// <param name="cell">Counted from 0.</param>
    public int[] PlacesOf(int cell)
    {
        int[] places = new int[Axes.Count];
        for (int axis = places.Length - 1; axis >= 0; cell /= Axes.GetAt(axis--).Value.Length)
        {
            places[axis] = cell % Axes.GetAt(axis).Value.Length;
        }
        return places;
    }

    /// <summary>As in "f = 0.5, trigger = 100000".</summary>
    public string ValuesOf(int cell) => string.Join(", ", Axes.Zip(PlacesOf(cell), (axis, place) => $"{axis.Key} = {axis.Value[place]}"));
}

/// <typeparam name="T">A number, or one for each cell.</typeparam>
internal sealed record Performance<T>(T RiskMax, T RiskMaxSe, T MeanCatch, T MeanCatchSe, T CatchVariability, T MeanSsb, T YearsClosed);

/// <param name="Chosen">The values, as a study would write them.</param>
/// <param name="Met">Whether the last confirmation's risk is at most two Monte Carlo errors above the limit.</param>
/// <param name="Searched">What the search gave for those values.</param>
internal sealed record Tuning(
    Named<string> Chosen, [Inline] Criterion Criterion, bool Met, int SearchReplicates, bool ByShortCut, Performance<double> Searched,
    Confirmation[] Confirmations);

/// <summary>A run on random numbers that played no part in finding its values.</summary>
internal sealed record Confirmation(Named<string> Values, double Seed, [Inline] Performance<double> Performance);

internal sealed record PooledLoop(int Scenarios, string[] Unlike, Named<PooledProcedure> Procedures);

internal sealed record PooledProcedure(Keyed<LoopMeasure, PooledScore> Measures, Named<PooledPeriod>? Periods = null);

internal sealed record PooledPeriod(Keyed<LoopMeasure, PooledScore> Measures, Named<Keyed<LoopMeasure, PooledScore>> Levels);

internal sealed record PooledScore([Inline] Score Score, double WeightUsed);
