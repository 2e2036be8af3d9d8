using System.Text.Json.Nodes;

namespace ChubMackerel.Benchmarks;

/// <summary>The base case in TMB, measured once in each run of the benchmarks.</summary>
internal sealed record Baseline(double Nll, double FitSeconds, double FitWithErrorsSeconds, double PeakMegabytes)
{
    private static readonly Lazy<Task<Baseline>> Once = new(MeasureAsync);

    public static Task<Baseline> GetAsync() => Once.Value;

    private static async Task<Baseline> MeasureAsync()
    {
        ProcessCost run = await Measure.ProcessAsync("Rscript", Places.Shared("baseline/run.R"), "5");
        JsonNode result = JsonNode.Parse(run.Output.TrimEnd().Split('\n')[^1])!;
        return new Baseline(
            (double)result["nll"]!, (double)result["fit_cpu_s"]!, (double)result["fit_with_errors_cpu_s"]!, run.PeakMegabytes);
    }
}
