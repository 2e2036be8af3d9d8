using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Views;

/// <summary>The little that is kept of each scenario for the summary of all. SSB is in its data's units until it is scaled.</summary>
internal sealed class Brief(string name, ScenarioResults results)
{
    private readonly Series? ssb = results.Fit?.Series.Find(Quantity.Ssb);
    private readonly int last = results.Last;

    public string Name => name;

    public Verdict Verdict { get; } = results.Verdict;

    public Convergence? Convergence { get; } = results.Fit?.Convergence;

    public Units Units { get; } = results.Units;

    /// <summary>Equal for scenarios whose AICs compare. Null if that is not known.</summary>
    public string? Likelihood { get; } = results.Basis?.Definitions.Likelihood;

    public double[] Years { get; } = results.Years;

    public int LastCatchYear { get; } = results.LastCatchYear;

    public double[] MeanF { get; } = results.Fit?.Series.Find(Quantity.MeanF)?.Estimate ?? [];

    /// <summary>Mohn's rho of SSB.</summary>
    public double Rho { get; } = (results.Diagnostics?.Retrospective?.MohnRho).At(Quantity.Ssb);

    /// <summary>In the last year with catch.</summary>
    public double SsbOverMsy { get; } = (results.Advice?.Status.Kobe.SsbOverSsbMsy).At(results.Last);

    /// <summary>Of current F, as is the next.</summary>
    public double FOverMsy { get; } = 1 / results.Advice?.ReferencePoints.Points.Fmsy ?? double.NaN;

    public double PercentSpr { get; } = results.Advice?.ReferencePoints.Points.CurrentPercentSpr ?? double.NaN;

    /// <summary>The scores of each procedure of any closed loop.</summary>
    public Named<Keyed<LoopMeasure, Score>> Procedures { get; } = LoopMeans.ScoresOf(results.Advice?.ClosedLoop);

    public bool IsRobustness { get; } = results.Advice?.ClosedLoop?.Robustness == true;

    /// <summary>In the pooled tables.</summary>
    public double Weight { get; } = results.Advice?.Projection?.Weight ?? double.NaN;

    /// <summary>What a biomass is multiplied by to be in the report's unit.</summary>
    public double BiomassFactor { get; set; } = 1;

    public bool Converged => Verdict.Converged;

    public bool IsImported => Verdict.Model == Verdict.Imported;

    /// <summary>Whether the estimates were made here, and not read in.</summary>
    public bool IsFitted => !IsImported && Verdict.Model != Verdict.FinishedVpa;

    public string Model => IsImported ? "Stock Synthesis" : IsFitted ? Verdict.Model.ToUpperInvariant() : "Finished VPA";

    public double[] Ssb => (ssb?.Estimate).Times(BiomassFactor);

    public double LatestSsb => Ssb.At(last);

    /// <summary>Of the latest SSB's interval.</summary>
    public double Lower => (ssb?.Lower).At(last) * BiomassFactor;

    public double Upper => (ssb?.Upper).At(last) * BiomassFactor;

    public double LatestF => MeanF.At(last);

    public string[] Warnings => [.. Verdict.Warnings.Select(warning => $"{warning.Problem} {warning.Cure}")];

    public CheckLine[] ChecksThatWarn => Array.FindAll(Verdict.Checks, check => !check.Passes);
}
