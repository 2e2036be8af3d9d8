namespace ChubMackerel.Results;

/// <summary>Each is null unless it was asked for.</summary>
internal sealed record Diagnostics(
    Jitter? Jitter = null,
    Retrospective? Retrospective = null,
    Named<Refit>? LeaveOneOut = null,
    Residuals? Residuals = null,
    OneStepAhead? OneStepAhead = null,
    Named<Profile>? Profiles = null,
    Stepwise? Stepwise = null,
    LambdaSearch? LambdaSearch = null,
    Bootstrap? Bootstrap = null);

/// <summary>Starts count from 1.</summary>
/// <param name="Starts">The value of each parameter that is searched, by start.</param>
internal sealed record Jitter(
    double[] Nll, double DefaultNll, bool ReplacesFit, BestStart Best, JitterOptimum[] Optima, Named<double[]>? Starts = null);

internal sealed record BestStart(double Nll, double Start);

internal sealed record JitterOptimum(double Nll, double TerminalSsb, int Starts, double Share, int FirstStart);

internal sealed record Retrospective(
    string Convention,
    int PeelsUsed,
    Keyed<Quantity, double> MohnRho,
    Keyed<Quantity, double> ForecastRho,
    Named<Hindcast> Hindcast,
    Peel[] Peels,
    RhoAtAge? MohnRhoAtAge = null);

internal sealed record RhoAtAge(double[] Numbers, double[] F);

internal sealed record Hindcast(double Mase, HindcastPoint[] Points);

/// <param name="LastCatchYear">Of the peel that made it.</param>
internal sealed record HindcastPoint(int LastCatchYear, [Inline] IndexForecast Value);

internal sealed record IndexForecast(int Year, double Observed, double Predicted, double LastSeen);

internal sealed record Peel(
    int LastCatchYear, int RhoYear, double[] Years, string[] DroppedIndices, [Inline] Refit Refit, Keyed<Quantity, double>? Forecast =
        null);

/// <summary>It has series if it converged, and may have a diagnosis if not.</summary>
internal sealed record Refit(
    bool Converged, string? Failure, double Nll, Warning[]? Diagnosis =
        null, double? Objective = null, Keyed<Quantity, Series>? Series = null);

internal sealed record Residuals(
    double[][] Catch,
    Named<double[]> Index,
    double[][] ProcessN,
    double[][] ProcessF,
    Named<FleetResiduals>? Fleets = null,
    double[]? Tags = null);

internal sealed record FleetResiduals(double[][] Catch, double[][]? ProcessF = null);

internal sealed record OneStepAhead(double[][] Catch, Named<double[]> Index, OneStepTests Tests, Named<double[][]>? CatchByFleet = null);

internal sealed record OneStepTests(ResidualTests Catch, Named<ResidualTests> Index);

internal sealed record ResidualTests(
    int Count, double Mean, double Sd, double Autocorrelation, double BiasP, double AutocorrelationP, double NormalityP);

internal sealed record Profile(double[] Values, double[] Nll, double[] TerminalSsb, ProfileParts Parts);

/// <summary>The nll by source. The Laplace term is what integrating the states adds to the joint density.</summary>
internal sealed record ProfileParts(
    double[] Catch, double[] ProcessN, double[] ProcessF, double[] Laplace, Named<double[]> Index, double[]? Tags = null);

internal sealed record Stepwise(double Aic, string Settings, Candidate[] Candidates);

internal sealed record Candidate(int Step, string Change, double Nll, double Aic, bool Chosen);

internal sealed record LambdaSearch(int Peels, double Chosen, bool OnEdge, LambdaTrial[] Trials);

internal sealed record LambdaTrial(
    double Lambda, bool Converged, double Objective, int PeelsUsed, Keyed<Quantity, double> MohnRho, FailedPeel[] Failures);

internal sealed record FailedPeel(int LastCatchYear, string Failure, Warning[]? Diagnosis = null);

internal sealed record Bootstrap(
    int Replicates, int Converged, Named<Percentiles<double>> Parameters, Keyed<Quantity, Percentiles<double[]>> Series);

/// <typeparam name="T">A number, or one for each year.</typeparam>
internal sealed record Percentiles<T>(T Se, T Lower, T Median, T Upper);
