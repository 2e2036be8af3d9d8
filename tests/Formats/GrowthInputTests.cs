using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

public sealed class GrowthInputTests : IDisposable
{
    private const string Paper = "linf = 37.1, k = 0.39, t0 = -1.96, unit = \"cm\"";

    private static readonly string Sample = ExampleSample.Text();

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void The_example_sample_is_what_the_simulator_gives_and_its_study_is_valid()
    {
        string folder = Path.Join(Repository.Root, "examples", "growth");

        Assert.Equal(Sample, File.ReadAllText(Path.Join(folder, ExampleSample.Name)));
        Assert.Equal(4, StudyFile.Read(Path.Join(folder, "study.toml")).Scenarios().DistinctBy(each => M(each)[0]).Count());
    }

    [Theory]
    [InlineData("year_class,age,length_mm", ",", "\r\n"), InlineData("Survey of 2019;;\n\nCohort;Age (years);Fork length (mm)", ";", "\n")]
    [InlineData("\"Year class\"\tAGE\tFL.mm", "\t", "\n"), InlineData("year_class,age,length", " , ", ",,\n")]
    public void A_sample_may_be_written_in_many_ways(string header, string separator, string end)
    {
        string rows = Sample[Sample.IndexOf('\n')..].Replace(",", separator).Replace("\n", end);

        Assert.Equal(Read(Sample).Growth.All.Fish, Read(header + rows, LengthUnit.Mm).Growth.All.Fish);
    }

    [Fact]
    public void Every_impossible_row_is_reported_by_its_line()
    {
        string rows = "2010,-1,200\n2010,2,0\n\n2010.5,2,250\n2010,999,250\n2010,2,25 cm\n2010,2\n2010,2,25,5\n2010,2,25\"\n2010,2,250\n";

        string message = Assert.Throws<InputException>(() => Read(Sample + rows)).Message;

        Assert.All(
            [
                "642, column 2: the age is -1", "643, column 3: the length is 0", "645, column 1: the year class is 2010.5",
                "646, column 2: the age is 999", "647, column 3: the length is \"25 cm\"", "648: the row is short", "649: the row is long",
                "650: a quote is not closed",
            ],
            fault => Assert.Contains($"fish.csv, line {fault}", message));
    }

    [Theory]
    [InlineData("year_class,age,length", "unit of the lengths is not stated")]
    [InlineData("year_class,age,size", "no column is headed length")]
    [InlineData("age,age,length_mm", "columns 1 and 2 could each be the age"), InlineData("2008,1,200", "no column is headed age")]
    public void A_header_must_name_the_columns_and_the_unit(string header, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Read(header + Sample[Sample.IndexOf('\n')..])).Problem);

    [Fact]
    public void Doubts_name_their_lines_and_year_classes()
    {
        SampleFile sample = Read(Sample + "2010,NA,250\n2010,5,35\n2016,1,250\n2016,2,290\n");
        string warnings = string.Join('\n', sample.Warnings());

        Assert.Contains("leaves out line 642 of", warnings);
        Assert.Contains("Check line 643 of", warnings);
        Assert.Contains("year class 2016: there are too few fish (2,", warnings);
        Assert.Null(sample.Growth.ByYearClassTotal);
        Assert.Equal(9, sample.Growth.RandomEffects.Fit.YearClasses.Length);
        Assert.Contains("L∞ is 376 cm", Read(Sample.Replace("_mm", "_cm")).WarningsOnFish.Single());
    }

    [Fact]
    public void A_pooled_curve_that_is_unlike_the_year_classes_draws_a_warning()
    {
        Fish[] fish = GrowthSimulator.Sample(MortalityPaper.YearClasses(), residualSd: 19, new(1, "paper", 0));
        var uneven = new SampleFile("fish.csv", new GrowthAnalysis(fish, LengthUnit.Mm), true, new int[fish.Length], [], []);

        Assert.Contains("may bias the pooled curve", Assert.Single(uneven.WarningsOn(GrowthKind.Pooled)));
        Assert.Empty(Read(Sample).WarningsOn(GrowthKind.Pooled));
    }

    [Fact]
    public void A_grid_crosses_estimators_by_one_key()
    {
        With($"{Paper}, temperature = 17, max_age = 11, length = 31.1, other = {{ FishLife = 0.48 }}");
        Scenario[] scenarios = sandbox.WithScenarios("""
            [grid.m]
            pauly.data.natural_mortality.estimator = "pauly"
            median.data.natural_mortality.estimator = "median"
            seven.data.natural_mortality = { estimator = "median", other.FishLife = false }
            number.data.natural_mortality = 0.3
            mm.data.natural_mortality = { estimator = "mean-by-age", linf = 371, length = 311, unit = "mm" }
            """).Read();

        Expect.Close([0.72, 0.53, 0.54, 0.3, 0.4], scenarios.Select(each => M(each)[6]), relative: 0, absolute: 0.005);
        Expect.Close([0.80, 0.60, 0.51, 0.46, 0.43, 0.41, 0.40], M(scenarios[4]), relative: 0, absolute: 0.005);
        Assert.Contains("Natural mortality is 0.7214, by pauly, from L∞ 37.1 cm, K 0.39, temperature 17 °C.", scenarios[0].Notices);
    }

    [Fact]
    public void A_studys_sample_is_fitted_once_and_copied_with_its_tables()
    {
        StudyFile study = StudyFile.Read(With($"estimator = \"jensen\", sample = \"fish.csv\", {Paper}").WithScenarios("""
            [grid.growth]
            given.data.natural_mortality.growth = "given"
            pooled.data.natural_mortality.growth = "pooled"
            mixed.data.natural_mortality = { growth = "random-effects", sample = "./fish.csv", unit = "mm" }
            """).Study);
        GrowthAnalysis growth = Assert.Single(study.Files.Samples).Growth;
        double[] m = [.. study.Scenarios().Select(each => M(each)[0])];

        Assert.Equal([1.5 * 0.39, 1.5 * growth.Pooled.Fit.Curve.K, 1.5 * growth.RandomEffects.Fit.Curve.K], m);
        Assert.Same(growth.RandomEffects, Assert.Single(study.Files.Samples).Growth.RandomEffects);

        Directory.CreateDirectory(sandbox["copy/data"]);
        foreach (InputCopy copy in study.Files.Copies()) File.WriteAllBytes(sandbox[$"copy/{copy.Name}"], copy.Bytes);
        Assert.Equal(m, StudyFile.Read(sandbox["copy/study.toml"]).Scenarios().Select(each => M(each)[0]));
    }

    [Theory]
    [InlineData("estimator = \"median\", linf = 371, k = 0.39, unit = \"cm\"", "L∞ is 371 cm")]
    [InlineData($"estimator = \"median\", {Paper}, length = 31.1", "leaves out pauly, which needs temperature; hoenig, which")]
    public void A_study_is_told_what_is_doubtful_or_left_out(string keys, string notice) =>
        Assert.Contains(With(keys).Read()[0].Notices, each => each.Contains(notice, StringComparison.Ordinal));

    [Theory]
    [InlineData("estimator = \"jensen\", kk = 0.4", "Did you mean \"k\"?"), InlineData("k = 0.4", "has no estimator")]
    [InlineData("estimator = \"paully\"", "Did you mean \"pauly\"?"), InlineData("estimator = \"median\"", "no estimator has its inputs")]
    [InlineData($"estimator = \"pauly\", {Paper}", "needs temperature"), InlineData("estimator = \"jensen\", k = -1", "must be from 0.001")]
    [InlineData("estimator = \"jensen\", k = 0.4, linf = 37", "unit of data.natural_mortality.linf is not stated")]
    [InlineData($"estimator = \"gislason1\", {Paper}, length = 311", "more than twice L∞")]
    [InlineData("estimator = \"mean-by-age\", linf = 37, k = 0.4, t0 = 1.96, unit = \"cm\"", "no length in the middle of age 0")]
    [InlineData("estimator = \"hoenig\", max_age = 0.2", "21.5, but it must be from 0 to 10")]
    [InlineData("estimator = \"jensen\", k = 0.4, sample = \"fish.csv\"", "both a sample and growth parameters")]
    [InlineData("estimator = \"jensen\", k = 0.4, growth = \"pooled\"", "has no sample")]
    [InlineData("estimator = \"jensen\", sample = \"young.csv\"", "young.csv cannot give M. The pooled curve is poorly determined")]
    [InlineData("estimator = \"jensen\", sample = \"young.csv\", growth = \"random-effects\"", "needs 3 year classes")]
    public void A_bad_estimator_is_refused_at_its_line(string keys, string message)
    {
        File.WriteAllLines(sandbox["young.csv"], Sample.Split('\n').Where(line => line.Split(',')[0] is "year_class" or "2015"));

        InputException error = Assert.Throws<InputException>(With(keys).Read);

        Assert.Contains(message, error.Message);
        Assert.StartsWith("natural_mortality = {", File.ReadLines(sandbox.Study).ElementAt(error.Place.Line - 1));
    }

    private static SampleFile Read(string text, LengthUnit? unit = null) =>
        SampleReader.Read(new TextFile("fish.csv", Encoding.UTF8.GetBytes(text)), unit, "a unit");

    private static double[] M(Scenario scenario) => [.. scenario.Stock.NaturalMortality.InYear(0)];

    private Sandbox With(string keys)
    {
        File.WriteAllText(sandbox["fish.csv"], Sample);
        return sandbox.Replace("natural_mortality = [", $"natural_mortality = {{ {keys} }} # [");
    }
}
