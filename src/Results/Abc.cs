namespace ChubMackerel.Results;

/// <summary>Japan's chain from MSY to the allowable biological catch.</summary>
/// <param name="Fmsy">At age.</param>
/// <param name="Given">Those of fmsy, target, limit and ban that the study gave.</param>
/// <param name="Betas">By β. There are none if there is a failure.</param>
internal sealed record Abc(
    [Inline] AbcLine Line,
    string Assumptions,
    double[] Fmsy,
    string[] Given,
    double[] Years,
    Named<BetaRow> Betas,
    MsyRun? MsyRun = null);

/// <param name="Se">The Monte Carlo error of the catch, with what it takes from the MSY run.</param>
/// <param name="FmsyMeanF">The mean F of Fmsy at age.</param>
internal sealed record AbcLine(
    int Year,
    double Beta,
    double Catch,
    double Se,
    int Replicates,
    double FmsyMeanF,
    double Target,
    double Limit,
    double Ban,
    string? Failure)
{
    /// <summary>The ABC as the terminal and the report state it.</summary>
    /// <param name="number">Prints a biomass, without its unit.</param>
    public string Sentence(Func<double, string> number, string? unit) => Failure is not null
        ? $"There is no ABC for {Year}. {Failure}"
        : $"ABC for {Year}: {$"{number(Catch)} {unit}".TrimEnd()} at β = {Beta} "
            + $"({(Replicates == 0 && Se == 0 ? "one path without random error" : $"Monte Carlo standard error {number(Se)}")}).";
}

/// <param name="FmsySe">The Monte Carlo error of the multiple of current F at MSY.</param>
/// <param name="Points">Of msy, limit, ban and unfished.</param>
internal sealed record MsyRun(int ProjectedYears, int Replicates, double FmsySe, Named<YieldPoint> Points);

/// <summary>Means in the last year of the MSY run.</summary>
/// <param name="F">A multiple of current F.</param>
/// <param name="SsbChange">Over the last ten years, as a share.</param>
internal sealed record YieldPoint(double PercentOfMsy, double F, double Catch, double CatchSe, double Ssb, double SsbSe, double SsbChange);

/// <summary>By year: means with their Monte Carlo errors, and the shares of replicates with SSB above each level.</summary>
internal sealed record BetaRow(
    double[] Catch,
    double[] CatchSe,
    double[] Ssb,
    double[] SsbSe,
    double[] MeanF,
    double[] MeanFSe,
    double[] AboveTarget,
    double[] AboveLimit,
    double[] AboveBan);
