using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Formats.Results;

namespace ChubMackerel.Formats.Growth;

/// <summary>The output folder of <c>chub growth</c>.</summary>
internal static class GrowthFolder
{
    public const string TableName = "growth-parameters.csv", FigureName = "growth.svg";

    /// <summary>Replaces the files of an earlier fit, and no others. Each is written whole, and then renamed into place.</summary>
    public static void Write(string folder, SampleFile sample, string figure)
    {
        const string cure = "Choose a new or empty folder that you can write to with --out.";
        (string Name, Action<Stream> Write)[] files =
        [
            (GrowthJson.FileName, stream => GrowthJson.Write(stream, sample)),
            (TableName, stream => WriteTable(stream, sample.Growth)),
            (FigureName, stream => stream.Write(Encoding.UTF8.GetBytes(figure))),
        ];
        try
        {
            string record = Path.Join(folder, GrowthJson.FileName);
            bool isOurs = File.Exists(record)
                && File.ReadLines(record).Take(3).Any(line => line.Contains($"\"{GrowthJson.Program}\"", StringComparison.Ordinal));
            foreach (string path in files.Select(file => Path.Join(folder, file.Name)).Where(Path.Exists))
            {
                if (isOurs && Path.GetFullPath(path) != Path.GetFullPath(sample.Path)) continue;
                throw new InputException(new Place(path), "this is not the output of chub growth, and will not be overwritten.", cure);
            }

            Directory.CreateDirectory(folder);
            foreach ((string name, Action<Stream> write) in files)
            {
                string staged = Path.Join(folder, $".{name}.{Environment.ProcessId}");
                using (FileStream stream = File.Create(staged)) write(stream);
                File.Move(staged, Path.Join(folder, name), overwrite: true);
            }
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                new Place(folder.Length > 0 ? folder : "--out"), $"the output folder cannot be used: {cause.Message}", cure);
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
