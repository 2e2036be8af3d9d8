using System.Text.Json.Serialization;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Fits;

/// <summary>A model that can be fitted to a stock.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(SamSettings), "sam")]
internal abstract record ModelSettings
{
    /// <summary>Fits from the default start. Null means that the likelihood could not be evaluated at any start.</summary>
    public abstract Fit? FitTo(Stock stock, CancellationToken cancellation);
}
