using System.Text.Json;
using System.Text.Json.Serialization;
using ChubMackerel.Numerics.Expressions;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>A positive parameter of a curve besides α and β.</summary>
/// <param name="Typical">Where a search starts.</param>
/// <param name="Lowest">With the next, the range of a fit that is made after the assessment.</param>
internal sealed record CurveParameter(string Key, double Typical, double Lowest, double Highest);

/// <summary>The form of a stock-recruit curve: all that the SAM, later fits, reference points and projections need of it.</summary>
/// <param name="key">As studies and results write it.</param>
[JsonConverter(typeof(ByKey))]
internal abstract partial class CurveShape(string key)
{
    public string Key => key;

    public virtual CurveParameter[] FurtherParameters => [];

    /// <summary>Null if no shape has that key.</summary>
    public static CurveShape? Named(string? key) => Array.Find(All, shape => shape.Key == key);

    public abstract double Recruits(RecruitmentCurve curve, double ssb);

    /// <summary>The same, for eight replicates at once.</summary>
    public abstract Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb);

    /// <summary>The recruits that replace themselves when each gives so much SSB: R = curve(R·SPR). It is 0 if α·SPR is below 1.</summary>
    public abstract double EquilibriumRecruits(RecruitmentCurve curve, double spr);

    /// <summary>h = R(0.2·SSB0)/R0.</summary>
    public virtual double Steepness(RecruitmentCurve curve, double ssb0) => curve.Recruits(0.2 * ssb0) / curve.Recruits(ssb0);

    /// <summary>Whether the curve is as good as a straight line far beyond an SSB, so that nothing sets the size of the stock.</summary>
    public abstract bool IsProportionalUpTo(RecruitmentCurve curve, double ssb);

    public override string ToString() => key;

    private sealed class ByKey : JsonConverter<CurveShape>
    {
        public override CurveShape Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Named(reader.GetString()) ?? throw new JsonException();

        public override void Write(Utf8JsonWriter writer, CurveShape value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Key);
    }
}

/// <summary>A curve R = αS·exp(−D(βS)) without a kink, which the SAM can therefore estimate.</summary>
internal abstract class SmoothShape(string key) : CurveShape(key)
{
    /// <summary>Whether a β without bound means constant recruitment, which a search may then settle on.</summary>
    public virtual bool LevelsOff => false;

    /// <summary>D: how far log(R/S) lies below log α.</summary>
    public abstract Expr DensityDependence(Expr betaTimesSsb, Expr[] further);

    /// <summary>The largest β that a later fit tries: the curve is then level at every SSB that was seen.</summary>
    public virtual double LargestBeta(double[] ssb) => 1e7 / ssb.Min();

    public Expr LogRecruits(Expr logAlpha, Expr beta, Expr[] further, Expr ssb) =>
        logAlpha + Expr.Log(ssb) - DensityDependence(beta * ssb, further);

    public override bool IsProportionalUpTo(RecruitmentCurve curve, double ssb) =>
        DensityDependence(curve.Beta * ssb, [.. curve.Further.Select(value => (Expr)value)]).Value < 1e-5;
}
