using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>The output folder of <c>chub growth</c>.</summary>
internal static class GrowthFolder
{
    public const string TableName = "growth-parameters.csv", FigureName = "growth.svg";

    private const string OwnFolder = ".chub-growth", Cure = "Choose a new or empty folder that you can write to with --out.";

    private static readonly string[] Names = [GrowthJson.FileName, TableName, FigureName];

    /// <summary>Replaces the files of an earlier fit, and no others: all of them, or none.</summary>
    public static void Write(string folder, SampleFile sample, string figure)
    {
        try
        {
            ArgumentException.ThrowIfNullOrEmpty(folder);
            CheckIsOurs(folder, sample);
            Replace(folder, sample, figure);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                new Place(folder.Length > 0 ? folder : "--out"), $"the output folder cannot be used: {cause.Message}", Cure);
        }
    }

    private static void CheckIsOurs(string folder, SampleFile sample)
    {
        string record = Path.Join(folder, GrowthJson.FileName);
        bool isOurs = IncompleteMark.OfGrowth.IsIn(folder) || (File.Exists(record)
            && File.ReadLines(record).Take(3).Any(line => line.Contains($"\"{GrowthJson.Program}\"", StringComparison.Ordinal)));
        foreach (string path in Names.Select(name => Path.Join(folder, name)).Where(Path.Exists))
        {
            if (isOurs && !UserFiles.AreSame(path, sample.Path)) continue;
            throw new InputException(new Place(path), "this is not the output of chub growth, and will not be overwritten.", Cure);
        }
    }

    private static void Replace(string folder, SampleFile sample, string figure)
    {
        var staging = new Staging(folder, OwnFolder);
        try
        {
            GrowthJson.Write(staging.Create(GrowthJson.FileName), sample);
            WriteTable(staging.Create(TableName), sample.Growth);
            staging.Create(FigureName).Write(Encoding.UTF8.GetBytes(figure));
            staging.Commit(Names, IncompleteMark.OfGrowth);
        }
        finally
        {
            staging.Dispose();
            Staging.Try(() => Directory.Delete(Path.Join(folder, OwnFolder), recursive: true));
        }
    }

    private static void WriteTable(Stream stream, GrowthAnalysis growth)
    {
        var table = new CsvTable(stream, ["model", "year_class", "parameter", "estimate", "se", "lower", "upper", "length_unit"]);
        if (growth.Pooled.Fit is { } pooled) Add("pooled", null, GrowthJson.Named(pooled));
        foreach ((YearClass each, GrowthOutcome own) in growth.YearClasses.Zip(growth.ByYearClass))
        {
            if (own.Fit is { } fit) Add("by_year_class", each.Year, GrowthJson.Named(fit));
        }

        if (growth.RandomEffects.Fit is not { } mixed) return;
        Add("random_effects", null, GrowthJson.Named(mixed));
        foreach ((YearClass each, CurveEstimate curve) in growth.YearClasses.Zip(mixed.YearClasses))
        {
            Add("random_effects", each.Year, GrowthJson.Named(curve));
        }

        void Add(string model, double? yearClass, IEnumerable<(string Name, GrowthEstimate Estimate)> estimates)
        {
            foreach ((string name, GrowthEstimate e) in estimates)
            {
                table.Add(model, yearClass, name, e.Value, e.Se, e.Lower, e.Upper, growth.Unit.Word());
            }
        }
    }
}
