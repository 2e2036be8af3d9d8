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
internal sealed record SearchCentres(double[] LogAbundance, double LogSsb, bool CentresAlpha);
