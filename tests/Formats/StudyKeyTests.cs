using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;
using ChubMackerel.Tests.Reporting;
using ChubMackerel.Tests.Studies;
using Json.Schema;

namespace ChubMackerel.Tests.Formats;

/// <summary>What follows from the one declaration of each key: the docs, the schema, and the checks of the client and the silo.</summary>
public sealed class StudyKeyTests : IDisposable
{
    /// <summary>It has every section, and so every key has a value in one of its scenarios.</summary>
    private const string Everything = """
        [scenario.a]
        diagnostics = {}
        abc = {}
        simulation.replicates = 2
        projection.largest_catch.risk = 0.1
        projection.policy.p = { f = 1, limit = 1, target = 1e9 }
        projection.policy.c = { catch = 1 }
        projection.policy.s = { schedule = { 2024 = { f = 1 }, 2025 = { catch = 1 } } }
        closed_loop.procedure.p = { f = 1, limit = 1, target = 1e9 }
        closed_loop.procedure.c = { catch = 1 }
        closed_loop.procedure.ices = { mean_f = 1, trigger = 1 }
        closed_loop.procedure.trend = { rule = "index-trend", indices = "egg" }
        closed_loop.procedure.ratio = { rule = "index-ratio", indices = "egg", catch = 1 }
        """;

    private static readonly JsonSchema Schema = JsonSchema.FromText(StudyJsonSchema.Create().ToJsonString());

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    public static TheoryData<string> KeysWithRanges =>
    [
        .. from key in StudyKeys.All
           where key.ValueIn is not null
               && key.Form.Alternatives.Any(form => form is Form.NumberForm { Bounds.Highest: < long.MaxValue } or Form.AmountForm)
           where !(key.Path.StartsWith("data.", StringComparison.Ordinal) || key == ModelKeys.FStates || key == PolicyKeys.CatchShare)
           where key != ProjectionKeys.LastYear && key != ProjectionKeys.FirstPolicyYear
           where key != ForecastKeys.BaseYear && key != ForecastKeys.LastYear && key.Name != ModelKeys.FStates.Name
           where key != AbcKeys.FirstYear && key != AbcKeys.LastYear && key != CurveKeys.Use
           where key.Name != EmpiricalRule.Years.Key
           select key.Path,
    ];

    /// <summary>The silo's copy is made by putting the bad value wherever the encodings of two good ones differ.</summary>
    [Theory, MemberData(nameof(KeysWithRanges))]
    public void The_client_and_the_silo_refuse_the_same_values(string path)
    {
        StudyKey key = StudyKeys.All.Single(declared => declared.Path == path);
        (Bounds bounds, bool isWhole) = key.Form.Alternatives.OfType<Form.AmountForm>().FirstOrDefault() is { } amount
            ? new Form.NumberForm(new Bounds(0, amount.Most), IsWhole: false)
            : key.Form.Alternatives.OfType<Form.NumberForm>().First();
        (double one, double other) = key == AbcKeys.MsyYears || key == AbcKeys.LimitPercent || key == AbcKeys.BanPercent ? (20, 30)
            : isWhole ? (2, 3)
            : path.EndsWith("target", StringComparison.Ordinal) ? (2.5, 3.5) : (0.25, 0.75);
        byte[] first = Codec.Encode(Read(key, one)), second = Codec.Encode(Read(key, other));
        var random = new Random(1);
        double Beyond() => isWhole ? random.Next(1, 1000) : Math.Pow(10, 4 * random.NextDouble() - 3);

        double[] bad =
        [
            bounds.Lowest - Beyond(), bounds.Highest + (isWhole ? 1 : bounds.Highest) * Beyond(),
            .. bounds.ExcludesLowest ? [bounds.Lowest] : Array.Empty<double>(),
            .. bounds.ExcludesHighest ? [bounds.Highest] : Array.Empty<double>(),
        ];

        Assert.Null(ScenarioCheck.Problem(Codec.Decode<Scenario>(Planted(first, second, other, isWhole))));
        foreach (double value in bad)
        {
            Assert.Contains(
                key.Name == StudyKey.AnyName ? "level" : key.Name, Assert.Throws<InputException>(() => Read(key, value)).Problem);
            // The validator reads numbers as decimals.
            Assert.False(
                Math.Abs(value) < (double)decimal.MaxValue && IsValid(File.ReadAllText(sandbox.Study)), $"The schema allows {value}.");
            Assert.NotNull(ScenarioCheck.Problem(Codec.Decode<Scenario>(Planted(first, second, value, isWhole))));
        }
    }

    [Fact]
    public void A_key_that_is_not_set_has_the_default_that_it_declares()
    {
        Scenario[] scenarios =
            sandbox.Small($"{Everything.Replace("simulation.replicates = 2", "simulation = {}")}\n[scenario.b.model]\nkind = 'vpa'").Read();
        StudyKey[] setHere = [IndexKeys.Power, ModelKeys.Kind, ModelKeys.Recruitment, DiagnosticKeys.Residuals];

        var wrong =
            from key in StudyKeys.All.Except(setHere)
            from setting in scenarios.SelectMany(key.In)
            where key.Default is not null && Plain(setting.Value) != Plain(key.Default)
            select setting.Path;

        Assert.Equal([], wrong);

        static string Plain(object value) =>
            ResolvedSettings.Written(value) is var text && text is "0" or "[]" ? "false" : ResolvedSettings.Written(value);
    }

    [Fact]
    public void The_examples_and_the_generated_studies_meet_the_schema_and_an_unknown_key_does_not()
    {
        string[] examples = Directory.GetDirectories(Path.Join(Repository.Root, "examples"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.toml")).ToArray();

        Assert.NotEmpty(examples);
        Assert.All(examples, path => Assert.True(IsValid(File.ReadAllText(path)), path));
        Assert.All(StudyOptions.All.SelectMany(option => option.Settings), setting =>
            Assert.True(IsValid(Regex.Replace($"{setting.Key} = {setting.Value}", @"\{[A-Z]+([+-]\d+)?\}", "2020")), setting.Key));
        Assert.False(IsValid("[grid.a.b]\nprojection.policy.p.ff = 1"));
    }

    [Fact]
    public void The_docs_name_every_key_with_its_choices_and_its_default_and_no_other_key()
    {
        string[] pages = ["study-file", "diagnostics", "vpa", "advice", "uncertainty", "simulation", "growth", "stock-synthesis", "fleets",
            "forecast", "strategy", "abc"];
        string[] texts = [.. pages.Select(page => File.ReadAllText(Path.Join(Repository.Root, "docs", $"{page}.md")))];
        string[][] rows =
        [
            .. from text in texts
               from table in Regex.Matches(text, @"^\| Key.*\| Meaning \| Default \|\n\|-.*\n(\|.*\n)+", RegexOptions.Multiline)
               from row in table.Groups[1].Captures
               select row.Value.Split('|'),
        ];
        HashSet<string> parts = [.. StudyKeys.All.SelectMany(key => key.Path.Split('.'))];

        Assert.Equal([], rows.SelectMany(NamesIn).SelectMany(name => name.Split('.')).Where(part => !parts.Contains(part)));
        Assert.Equal(
            [], StudyKeys.All.Where(key => !texts.Any(text => Regex.IsMatch(text, $@"[`.\[ ]{key.Name}[`.\], ]"))).Select(key => key.Path));
        var unlike =
            from key in StudyKeys.All
            where !key.Path.StartsWith("data.units.", StringComparison.Ordinal)
            let own = rows.Where(row => NamesIn(row).Any(name => $".{key.Path}".EndsWith($".{name}", StringComparison.Ordinal))).ToArray()
            where own.Length > 0 && !own.Any(row => key.Words.All(string.Concat(row).Contains) && StatesDefault(row[3], key))
            select key.Path;
        Assert.Equal([], unlike);

        static IEnumerable<string> NamesIn(string[] row) => Regex.Matches(row[1], "`([^`]+)`").Select(name => name.Groups[1].Value);

        static bool StatesDefault(string cell, StudyKey key) =>
            key.Default is null
                || cell.Replace(",000", "000").Contains(ResolvedSettings.Written(key.Default).Trim('"'), StringComparison.Ordinal);
    }

    private static bool IsValid(string study) => Schema.Evaluate(JsonOf(TomlReader.Read("study.toml", study))).IsValid;

    private static JsonNode JsonOf(TomlValue value) =>
        value.IsTable ? new JsonObject(value.Table.Select(entry => KeyValuePair.Create(entry.Key, JsonOf(entry.Value))))
        : value.IsList ? new JsonArray([.. value.List.Select(JsonOf)])
        : JsonSerializer.SerializeToNode(value.Content);

    /// <summary>Whole numbers stand in the codec's JSON, and others in the pool after it.</summary>
    private static byte[] Planted(byte[] first, byte[] second, double value, bool isWhole)
    {
        int pool = 5 + BinaryPrimitives.ReadInt32LittleEndian(first.AsSpan(1));
        byte[] json =
        [
            .. Enumerable.Range(5, pool - 5)
                .SelectMany(i => isWhole && first[i] != second[i] ? JsonSerializer.SerializeToUtf8Bytes(value) : [first[i]]),
        ];
        var numbers = first[pool..].Chunk(8).Zip(second[pool..].Chunk(8), (a, b) => a.SequenceEqual(b) ? a : BitConverter.GetBytes(value));
        return [first[0], .. BitConverter.GetBytes(json.Length), .. json, .. numbers.SelectMany(bytes => bytes)];
    }

    private Scenario Read(StudyKey key, double value)
    {
        string procedure = key.Name switch
        {
            "mean_f" or "trigger" => "ices",
            "multiplier" or "gain" => "trend",
            "index_target" => "ratio",
            _ => "NAME",
        };
        string path = key.Path.Replace("procedure.NAME", $"procedure.{procedure}").Replace("index.NAME", "index.egg")
            .Replace("option.NAME.NAME", "option.o.2024")
            .Replace("NAME.schedule.NAME.f", "s.schedule.2024.f")
            .Replace("NAME.schedule.NAME.catch", "s.schedule.2025.catch").Replace("NAME.catch", "c.catch")
            .Replace("shift.NAME", "shift.2025").Replace("NAME", "p");
        string kind = key.Models == Models.Vpa ? "model.kind = 'vpa'\n" : "";
        string spawners = key == IndexKeys.Timing ? "index.egg.measures = 'biomass'\n" : "";
        string more = key.Path.Split('.')[0] switch
        {
            "forecast" => "data.landed_share = 0.5\n",
            "fleet" => "data.catch = false\nindex.purse-seine.use = false\nfleet.c.catch = 'catch.csv'\nfleet.p.catch = 'catch.csv'\n",
            "abc" => "abc.betas = []\n",
            _ when key == CurveKeys.Break => "reference_points.stock_recruit = 'hockey-stick'\n",
            _ when key == RecruitmentKeys.BlockYears => "projection.recruitment.error = 'backward'\n",
            _ => "",
        };
        string number = value is > -1e15 and < 1e15 ? $"{value}" : $"{value:e}";
        using var fresh = new Sandbox();
        File.Copy(
            fresh.Small($"{Everything}\n[grid.one.level]\n{kind}{spawners}{more}{path} = {number}").Study, sandbox.Study, overwrite: true);
        return sandbox.Read()[0];
    }
}
