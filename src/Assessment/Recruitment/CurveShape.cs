using System.Runtime.Intrinsics;
using System.Text.Json;
using System.Text.Json.Serialization;
using ChubMackerel.Numerics.Expressions;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>A positive parameter of a curve besides α and β.</summary>
/// <param name="Typical">Where a search starts.</param>
/// <param name="Lowest">With the next, the range of a fit that is made after the assessment.</param>
internal sealed record CurveParameter(string Key, double Typical, double Lowest, double Highest);

/// <summary>How a curve's β meets SSB.</summary>
internal enum BetaRole
{
    /// <summary>The curve depends on βS.</summary>
    Rate,

    /// <summary>β is the SSB at which it bends, and it depends on S/β.</summary>
    Break,
    None,
}

/// <summary>The form of a stock-recruit curve: all that the SAM, later fits, reference points and projections need of it.</summary>
/// <param name="key">As studies and results write it.</param>
[JsonConverter(typeof(ByKey))]
internal abstract partial class CurveShape(string key)
{
    public string Key => key;

    public virtual CurveParameter[] FurtherParameters => [];

    public virtual BetaRole Role => BetaRole.Rate;

    /// <summary>Whether a β without bound means constant recruitment, which a search may then settle on.</summary>
    public virtual bool LevelsOff => false;

    /// <summary>Whether it rises from 0 as a power of SSB, and not as αS.</summary>
    public virtual bool RisesAsPower => false;

    /// <summary>Null if no shape has that key.</summary>
    public static CurveShape? Named(string? key) => Array.Find(All, shape => shape.Key == key);

    /// <summary>D, in R = αS·exp(−D(x)): how far log(R/S) lies below log α.</summary>
    /// <param name="x">See <see cref="Argument"/>.</param>
    public abstract Expr DensityDependence(Expr x, Expr[] further);

    /// <summary>βS, S/β or S.</summary>
    public Expr Argument(Expr beta, Expr ssb) => Role == BetaRole.Rate ? beta * ssb : Role == BetaRole.Break ? ssb / beta : ssb;

    public Expr LogRecruits(Expr logAlpha, Expr beta, Expr[] further, Expr ssb) =>
        logAlpha + Expr.Log(ssb) - DensityDependence(Argument(beta, ssb), further);

    public virtual double Recruits(RecruitmentCurve curve, double ssb) =>
        ssb == 0 ? 0 : curve.Alpha * ssb * Math.Exp(-Shortfall(curve, Argument(curve.Beta, ssb).Value));

    /// <summary>The same, for eight replicates at once.</summary>
    public virtual Pack Recruits(Pack alpha, Pack beta, Pack[] further, Pack ssb)
    {
        Span<double> lanes = stackalloc double[Pack.Count];
        for (int i = 0; i < lanes.Length; i++)
        {
            lanes[i] = Recruits(new(this, alpha[i], beta[i]) { Further = Array.ConvertAll(further, value => value[i]) }, ssb[i]);
        }

        return Vector512.Create<double>(lanes);
    }

    /// <summary>
    /// The most recruits that replace themselves when each gives so much SSB: R = curve(R·SPR). It is 0 if there are none.
    /// </summary>
    /// <remarks>Beyond the peak of R/S, D rises with x, so the root of D(x) = log(α·SPR) is found by halving in log x.</remarks>
    public virtual double EquilibriumRecruits(RecruitmentCurve curve, double spr)
    {
        (double low, double high, double goal) = (Math.Max(PeakOfSurvival(curve), 1e-9), 1e12, Math.Log(curve.Alpha * spr));
        if (!(Shortfall(curve, low) < goal)) return 0;
        for (int i = 0; i < 58; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = Shortfall(curve, middle) < goal ? (middle, high) : (low, middle);
        }

        return low / Argument(curve.Beta, ssb: 1).Value / spr;
    }

    /// <summary>The most recruits for each unit of SSB. The stock crashes where SPR falls below 1 over this.</summary>
    public virtual double MostPerSsb(RecruitmentCurve curve) => curve.Alpha;

    /// <summary>h = R(0.2·SSB0)/R0.</summary>
    public virtual double Steepness(RecruitmentCurve curve, double ssb0) => curve.Recruits(0.2 * ssb0) / curve.Recruits(ssb0);

    /// <summary>Whether the curve is as good as a straight line far beyond an SSB, so that nothing sets the size of the stock.</summary>
    public virtual bool IsProportionalUpTo(RecruitmentCurve curve, double ssb) =>
        Role == BetaRole.Break ? curve.Beta > 1000 * ssb : Math.Abs(Shortfall(curve, curve.Beta * ssb)) < 1e-5;

    /// <summary>The largest β that a later fit tries: the curve is then level at every SSB that was seen.</summary>
    public virtual double LargestBeta(double[] ssb) => 1e7 / ssb.Min();

    public override string ToString() => key;

    /// <summary>The x at which R/S is highest.</summary>
    protected virtual double PeakOfSurvival(RecruitmentCurve curve) => 0;

    protected double Shortfall(RecruitmentCurve curve, double x) =>
        DensityDependence(x, Array.ConvertAll(curve.Further, value => (Expr)value)).Value;

    private sealed class ByKey : JsonConverter<CurveShape>
    {
        public override CurveShape Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Named(reader.GetString()) ?? throw new JsonException();

        public override void Write(Utf8JsonWriter writer, CurveShape value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Key);
    }
}
