using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Reporting.Results;

/// <summary>What the summary of all scenarios needs of a scenario's settings and data.</summary>
/// <param name="Observations">Equal for scenarios whose likelihoods are of the same observations, so that their AICs compare.</param>
internal sealed record Listing(string Name, string Model, Units? Units, long Observations)
{
    public const string Imported = "Stock Synthesis";

    public static Listing Of(Scenario scenario)
    {
        Stock stock = scenario.Stock;

        // The sum leaves the order of the indices out. Weights, maturity and M are assumptions of a model, not observations. An F break
        // takes a density out of the likelihood, which shifts it by an arbitrary amount.
        IEnumerable<int> breaks = (scenario.Model as SamSettings)?.FBreakYears.Order().AsEnumerable() ?? [];
        long observations = Hash([stock.Ages.First, stock.Years.First, stock.Years.Last, .. stock.Catch.Values, .. breaks]);
        foreach (AbundanceIndex index in stock.Indices) observations = unchecked(observations + Hash([.. index.Values]));
        string model = scenario.Fitted is null ? Imported : scenario.Model is SamSettings ? "SAM" : "VPA";
        return new(scenario.Name, model, scenario.Units, observations);
    }

    private static long Hash(double[] values)
    {
        for (int i = 0; i < values.Length; i++) values[i] = double.IsNaN(values[i]) ? -1 : values[i];
        return BitConverter.ToInt64(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())));
    }
}

/// <summary>The little that is kept of each scenario in the summary of all, in the report's units.</summary>
internal sealed class Brief
{
    public Brief(Listing listing, Node results, Measures measures)
    {
        (Node ssb, Node convergence) = (results["series"]["ssb"], results["convergence"]);
        double factor = measures.Of(Dimension.Biomass, listing.Units).Factor;
        Listing = listing;
        Converged = results["converged"].Flag;
        Failure = results["failure"].Text;
        Nll = results["nll"].Number;
        Aic = results["aic"].Number;
        Parameters = convergence["estimated_parameters"].Number;
        LargestGradient = convergence["largest_gradient"].Number;
        Restarts = convergence["restarts"].Number;
        Lambda = results["lambda"].Number;
        Objective = results["objective"].Number;
        PositiveDefinite = convergence["hessian_positive_definite"].Flag;
        Years = results["years"].Numbers();
        Ssb = ssb["estimate"].Numbers(factor);
        MeanF = results["series"]["mean_f"]["estimate"].Numbers();
        LastCatchYear = results["last_catch_year"].Number;
        int last = Array.IndexOf(Years, LastCatchYear);
        (LatestSsb, LatestF) = last >= 0 && last < Math.Min(Ssb.Length, MeanF.Length) ? (Ssb[last], MeanF[last]) : (double.NaN, double.NaN);
        Lower = ssb["lower"][last].Number * factor;
        Upper = ssb["upper"][last].Number * factor;
        Rho = results["retrospective"]["mohn_rho"]["ssb"].Number;
        SsbOverMsy = results["status"]["kobe"]["ssb_over_ssb_msy"][last].Number;
        FOverMsy = 1 / results["reference_points"]["fmsy"].Number;
        PercentSpr = results["reference_points"]["current_percent_spr"].Number;
        Warnings = [.. results["warnings"].Items().Select(warning => $"{warning["problem"].Text} {warning["cure"].Text}")];
        Notices = [.. results["notices"].Items().Select(notice => notice.Text ?? "")];
        Node[] checks = [.. results["checks"].Items()];
        Node[] warn = Array.FindAll(checks, check => check["verdict"].Text != "pass");
        (Checks, ChecksThatWarn, ChecksInWords) = (checks.Length, warn.Length, CheckNames.Of(warn));
    }

    public Listing Listing { get; }

    public string Name => Listing.Name;

    public bool Converged { get; }

    public string? Failure { get; }

    public double Nll { get; }

    public double Aic { get; }

    /// <summary>Of a VPA, as is the next.</summary>
    public double Lambda { get; }

    public double Objective { get; }

    public double Parameters { get; }

    public double LargestGradient { get; }

    public double Restarts { get; }

    public bool PositiveDefinite { get; }

    public double[] Years { get; }

    public double[] Ssb { get; }

    public double[] MeanF { get; }

    public double LastCatchYear { get; }

    public double LatestSsb { get; }

    public double LatestF { get; }

    /// <summary>Of the latest SSB's interval.</summary>
    public double Lower { get; }

    public double Upper { get; }

    /// <summary>Mohn's rho of SSB.</summary>
    public double Rho { get; }

    /// <summary>In the last year with catch.</summary>
    public double SsbOverMsy { get; }

    /// <summary>Of current F, as is the next.</summary>
    public double FOverMsy { get; }

    public double PercentSpr { get; }

    public string[] Warnings { get; }

    public string[] Notices { get; }

    public int Checks { get; }

    public int ChecksThatWarn { get; }

    /// <summary>Those that warn.</summary>
    public string ChecksInWords { get; }
}
