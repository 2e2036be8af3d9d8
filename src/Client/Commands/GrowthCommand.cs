using System.CommandLine;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client.Reports;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;


namespace ChubMackerel.Client.Commands;

internal static class GrowthCommand
{
    private static readonly Argument<string> Sample =
        new("FILE") { Description = "A table with a row for each fish, and the columns age, length_mm or length_cm, and year_class." };

    private static readonly Option<string?> Unit = GivenOptions.Create("unit", "mm|cm", "The unit of the lengths, if the header has none.");

    private static readonly Option<string?> Out =
        GivenOptions.Create("out", "DIR", "The output folder. Unless given, it is the sample's file name followed by -growth.");

    public static Command Create()
    {
        var command = new Command("growth", "Fit von Bertalanffy curves to length at age: pooled, by year class, and with random effects.")
        {
            Sample, Unit, Out, Options.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(Sample), folder = parsed.GetValue(Out) ?? $"{Path.ChangeExtension(path, null)}-growth";
        LengthUnit? unit = parsed.Text(Unit)?.Choice<LengthUnit>();
        SampleFile sample = SampleReader.Read(TextFile.Read(path, GivenOptions.Place), unit, "--unit mm or --unit cm");
        GrowthAnalysis growth = sample.Growth;
        if (unit is { } stated && stated != growth.Unit)
        {
            throw new InputException(
                new Place(path),
                $"the header gives the lengths in {growth.Unit.Word()}, but --unit is {stated.Word()}.",
                "Correct the header, or leave out --unit.");
        }

        GrowthFolder.Write(folder, sample, new GrowthFigure(growth, growth.Unit.Word()).ToSvg(sample.Name));
        if (parsed.GetValue(Options.Json)) GrowthJson.Write(Console.OpenStandardOutput(), sample);
        else BiologyText.Write(sample);
        BiologyText.Warn(sample.Warnings());
        Console.Error.WriteLine($"The fits and their figure are in {folder}.");
        bool converged = growth.Pooled.Fit is not null && (growth.RandomEffects.Fit is not null || !growth.AllowsRandomEffects);
        return converged ? ExitStatus.Done : ExitStatus.NotConverged;
    }
}
