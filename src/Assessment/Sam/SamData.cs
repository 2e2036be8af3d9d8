using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>Everything that the traced model reads as data.</summary>
internal sealed record SamData(Stock Stock, SamSettings Settings, SearchCentres Centres, SelectivityPeaks Peaks);

/// <summary>
/// Typical sizes, about which q, α and β are searched. They make the search the same in any units, and keep q apart from the power
/// and α apart from β. They do not change the likelihood.
/// </summary>
/// <param name="LogAbundance">For each index, a typical log X; 0 where q is fixed.</param>
/// <param name="LogSsb">A typical log SSB.</param>
/// <param name="CentresAlpha">False where α is fixed.</param>
internal sealed record SearchCentres(double[] LogAbundance, double LogSsb, bool CentresAlpha)
{
    /// <summary>Stands for log 0 when β is fixed at 0.</summary>
    private const double LogOfZero = -200;

    /// <summary>A parameter's search coordinate, from the natural values of all: the inverse of <see cref="SamParameters"/>.</summary>
    public double Coordinate(Parameter parameter, Func<Parameter, double> valueOf, RecruitmentModel curve)
    {
        double link = parameter.Link(valueOf(parameter));
        return parameter.Kind switch
        {
            ParameterKind.Q when LogAbundance[parameter.Position] != 0 =>
                link + valueOf(parameter with { Kind = ParameterKind.Power }) * LogAbundance[parameter.Position],
            ParameterKind.Alpha when CentresAlpha =>
                StockRecruit.LogRecruits(curve, link, valueOf(new(ParameterKind.Beta)), Math.Exp(LogSsb)).Value,
            ParameterKind.Beta => Math.Max(link + LogSsb, LogOfZero),
            _ => link,
        };
    }
}
