namespace ChubMackerel.Results;

/// <summary>Why a scenario's results differ between two runs. Each change is from A to B.</summary>
/// <param name="Year">That in which SSB and mean F are compared.</param>
/// <param name="Sampled">Whether the shares are averaged over a sample of the orders, and not over all.</param>
/// <param name="Orders">How many were averaged for SSB.</param>
/// <param name="Causes">Their shares sum to the whole change.</param>
/// <param name="Steps">The bridge: run A, and then one more cause at each step.</param>
/// <param name="Failed">The refits that did not converge. Orders that pass through one are left out.</param>
internal sealed record Explanation(
    int Year,
    [Inline] Change Whole,
    bool Sampled,
    double Orders,
    int Refits,
    CauseShare[] Causes,
    BridgeStep[] Steps,
    FailedRefit[] Failed,
    string[] Notes);

/// <param name="Advice">The difference in each measure of the advice.</param>
internal sealed record Change(double SsbLogRatio, double MeanFLogRatio, Named<double> Advice);

/// <param name="Se">The standard errors from sampling the orders.</param>
internal sealed record CauseShare(string Cause, [Inline] Change Share, Change Se);

/// <summary>The results after a step, and their change from the last step that converged.</summary>
internal sealed record BridgeStep(
    string Cause, bool Converged, string? Failure, double Ssb, double MeanF, Named<double> Advice, Change Change);

/// <param name="Causes">Those that it has from B.</param>
internal sealed record FailedRefit(string[] Causes, string Failure);
