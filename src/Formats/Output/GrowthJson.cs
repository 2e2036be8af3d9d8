using System.Text.Json;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Text;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Formats.Output;

/// <summary>A curve that was fitted earlier.</summary>
/// <param name="Curve">With L∞ in centimetres.</param>
/// <param name="Covariance">Of log L∞, log K and t0.</param>
/// <param name="Warnings">Those that bear on this curve.</param>
internal sealed record StoredCurve(VonBertalanffy Curve, double[][] Covariance, string[] Warnings);

/// <summary>Writes growth.json, and reads a curve back from it.</summary>
internal static class GrowthJson
{
    public const int Format = 1;
    public const string FileName = "growth.json", Program = "chub growth";

    public static readonly string[] SdNames = ["sd_log_linf", "sd_log_k", "sd_t0"];

    public static void Write(Stream stream, SampleFile sample) => JsonOutput.Write(stream, json =>
    {
        GrowthAnalysis growth = sample.Growth;
        json.Number("format", Format);
        json.Text("program", Program);
        json.Text("sample", sample.Name);
        json.Text("length_unit", growth.Unit.Word());
        WriteGroup(json, growth.All);
        json.Object("pooled", () => WriteStockCurve(json, sample, GrowthKind.Pooled));
        json.Object("by_year_class", () =>
        {
            WriteLikelihood(json, growth.ByYearClassTotal?.Nll, growth.ByYearClassTotal?.Parameters, growth.ByYearClassTotal?.Aic);
            json.Keyed("year_classes", growth.YearClasses.Zip(growth.ByYearClass), pair => $"{pair.First.Year}", pair =>
            {
                WriteGroup(json, pair.First.Group);
                WriteOutcome(json, pair.Second);
            });
        });
        json.Object("random_effects", () =>
        {
            WriteStockCurve(json, sample, GrowthKind.RandomEffects);
            json.Keyed(
                "year_classes",
                growth.YearClasses.Zip(growth.RandomEffects.Fit?.YearClasses ?? []),
                pair => $"{pair.First.Year}",
                pair => WriteEstimates(json, Named(pair.Second)));
        });
        json.Texts("warnings", sample.Warnings());
    });

    public static IEnumerable<(string Name, GrowthEstimate Estimate)> Named(CurveEstimate curve) =>
        [("linf", curve.Linf), ("k", curve.K), ("t0", curve.T0)];

    public static IEnumerable<(string Name, GrowthEstimate Estimate)> Named(GrowthFit fit) =>
        [.. Named(fit.Estimate), ("sd", fit.ResidualSd), .. SdNames.Zip(fit.YearClassSds)];

    /// <param name="path">The file, or the folder that holds it.</param>
    public static StoredCurve Read(string path, GrowthKind kind, Place namedAt)
    {
        TextFile file = TextFile.Read(Directory.Exists(path) ? Path.Join(path, FileName) : path, namedAt);
        IncompleteMark.OfGrowth.CheckAbsent(Path.GetDirectoryName(file.Path) ?? "");
        var place = new Place(file.Path);
        try
        {
            using JsonDocument document = JsonDocument.Parse(file.Text());
            JsonElement root = document.RootElement;
            if (root.GetProperty("program").GetString() != Program) throw new FormatException();
            if (root.GetProperty("format").GetInt32() > Format)
            {
                throw new InputException(place, "a newer chub wrote this file.", "Use that version, or run chub growth again.");
            }

            JsonElement fit = root.GetProperty(kind.Key());
            return fit.GetProperty("converged").GetBoolean()
                ? ReadCurve(fit, Enum.GetValues<LengthUnit>().Single(unit => unit.Word() == root.GetProperty("length_unit").GetString()))
                : throw new InputException(
                    place,
                    $"there is no {kind.Word()} curve: {string.Concat($"{fit.GetProperty("failure")}".Where(c => !char.IsControl(c)))}.",
                    "Choose the other curve with --growth, or give --linf, --k and --t0 instead.");
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                place with { Line = (int)((cause as JsonException)?.LineNumber + 1 ?? 0) },
                "this is not the output of chub growth, or it has been damaged.",
                $"Run chub growth on the sample, and give the {FileName} that it writes.");
        }
    }

    private static StoredCurve ReadCurve(JsonElement fit, LengthUnit unit)
    {
        var curve = new VonBertalanffy(unit.ToCentimetres(Estimate("linf")), Estimate("k"), Estimate("t0"));
        double[][] covariance =
            [.. fit.GetProperty("covariance").EnumerateArray().Select(row => row.EnumerateArray().Select(x => x.GetDouble()).ToArray())];
        bool isSound = curve.Links().All(double.IsFinite)
            && covariance is [{ Length: 3 }, { Length: 3 }, { Length: 3 }]
            && Matrix<double>.Build.DenseOfRowArrays(covariance) is var matrix
            && matrix.IsSymmetric()
            && Enumerable.Range(1, 3).All(size => matrix.SubMatrix(0, size, 0, size).Determinant() is > 0 and < double.MaxValue);
        return isSound
            ? new StoredCurve(curve, covariance, [.. fit.GetProperty("warnings").EnumerateArray().Select(warning => $"{warning}")])
            : throw new FormatException();

        double Estimate(string name) => fit.GetProperty("parameters").GetProperty(name).GetProperty("estimate").GetDouble();
    }

    private static void WriteGroup(JsonOutput json, FishGroup group)
    {
        json.Number("fish", group.Count);
        json.Numbers("age_range", [group.Ages.Least, group.Ages.Most]);
        json.Numbers("length_range", [group.Lengths.Least, group.Lengths.Most]);
        json.Number("mean_length", group.MeanLength);
    }

    private static void WriteStockCurve(JsonOutput json, SampleFile sample, GrowthKind kind)
    {
        WriteOutcome(json, sample.Growth[kind]);
        json.Texts("warnings", [.. sample.WarningsOnFish, .. sample.WarningsOn(kind)]);
    }

    private static void WriteOutcome(JsonOutput json, GrowthOutcome outcome)
    {
        json.Flag("converged", outcome.Fit is not null);
        json.Text("failure", outcome.Failure);
        if (outcome.Fit is not { } fit) return;
        WriteLikelihood(json, fit.Nll, fit.Parameters, fit.Aic);
        WriteEstimates(json, Named(fit));
        json.Matrix("covariance", fit.Covariance);
    }

    private static void WriteLikelihood(JsonOutput json, double? nll, int? parameters, double? aic)
    {
        json.Number("nll", nll);
        json.Number("parameter_count", parameters);
        json.Number("aic", aic);
    }

    private static void WriteEstimates(JsonOutput json, IEnumerable<(string Name, GrowthEstimate Estimate)> estimates) =>
        json.Keyed("parameters", estimates, each => each.Name, each =>
        {
            json.Number("estimate", each.Estimate.Value);
            json.Number("se", each.Estimate.Se);
            json.Number("lower", each.Estimate.Lower);
            json.Number("upper", each.Estimate.Upper);
        });
}
