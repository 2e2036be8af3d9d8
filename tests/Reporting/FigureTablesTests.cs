using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Tests.Reporting;

/// <summary>The tables hold all that the figures draw: every result that no table has is spoilt, and no figure may change.</summary>
[Trait(Speed.Name, Speed.Slow)]
public sealed partial class FigureTablesTests : IDisposable
{
    private const string Everything = """
        [report]
        scenarios = ["sam", "vpa", "fleets", "tags"]
        past_assessments = "past.csv"
        [projection]
        last_year = 2026
        replicates = 8
        policy = { same = { f = 1 }, half = { f = 0.5 } }
        [scenario.sam]
        weight = 1
        simulation = { replicates = 2, bootstrap = 2 }
        forecast = { last_year = 2024, replicates = 8 }
        closed_loop.replicates = 8
        closed_loop.level.median = "median_ssb"
        closed_loop.procedure.assessed = { f = 1, assessment = "sam", interval = 4 }
        closed_loop.procedure.tried = { f = 1, assessment = false, grid.f = [0.5, 1.0] }
        [scenario.sam.diagnostics]
        backtest = 2
        jitter = 2
        retrospective = 2
        rho_convention = "ices"
        leave_one_out = true
        residuals = true
        one_step_ahead = true
        profile.m_multiplier = [0.9, 1.1]
        [scenario.vpa]
        weight = 1
        model.kind = "vpa"
        diagnostics.bootstrap = 3
        closed_loop.replicates = 8
        closed_loop.level.median = "median_ssb"
        closed_loop.procedure.assessed = { f = 1, assessment = "sam", interval = 4 }
        closed_loop.procedure.tried = { f = 1, assessment = false, grid.f = [0.5, 1.0] }
        [scenario.fleets]
        weight = 0
        data.catch = false
        fleet = { china.catch = "members/china.csv", japan.catch = "members/japan.csv" }
        model.tied = { "f_sd[china:0-1]" = "f_sd[japan:0-1]", "f_correlation[china]" = "f_correlation[japan]" }
        model.f_sd = ["0-1", "2-6"]
        model.catch_sd = ["0-6"]
        diagnostics = { residuals = true, one_step_ahead = true }
        [scenario.tags]
        weight = 0
        data.tags = "tags.csv"
        model.biology.weight = true
        diagnostics.residuals = true
        [scenario.not-in-detail]
        weight = 0
        data.natural_mortality = 0.4
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Every_figure_draws_only_what_the_tables_hold_and_the_docs_say_which()
    {
        sandbox.CopyFolder(Path.Join(Repository.Root, "examples", "members"), "members");
        File.WriteAllLines(
            sandbox["tags.csv"],
            Enumerable.Range(2010, 8).Select(y => $"{y},{y + 1 + y % 2},{y - 1 - y % 3},900000,20000,{3 + y * 7 % 23},1")
                .Prepend("ReleaseY,RecaptureY,Yearclass,Nscan,R,r,Type"));
        File.WriteAllText(sandbox["past.csv"], "assessment,year,ssb\nold,2009,60000.5\nold,2010,70000.5\n");
        File.WriteAllText(sandbox["synthesis.toml"], $$"""
            data.stock_synthesis = '{{Repository.Shared("data/ss3/simple-small/Report.sso")}}'
            projection = { last_year = 2026, replicates = 8, policy.same.f = 1 }
            """);
        string[] folders = [sandbox.Small(Everything).Write(), Folders.Write(sandbox["synthesis.toml"], sandbox["synthesis"])];

        string[] drawn = [.. folders.SelectMany(CheckFigures).Distinct()];

        Assert.All(folders, CheckTypes);
        string docs = File.ReadAllText(Path.Join(Repository.Root, "docs", "results.md")).Split("### Redrawing")[1].Split("\n## ")[0];
        string[] documented = [.. DocumentedFigure().Matches(docs).SelectMany(row => NamesIn(row.Value))];
        Assert.Equal([], FiguresOfTheOutline().Except(drawn));
        Assert.Equal(drawn.Order(), documented.Distinct().Order());
    }

    private static IEnumerable<string> NamesIn(string cell) => cell.Split('`').Where((_, i) => i % 2 == 1);

    private static string[] FiguresOfTheOutline()
    {
        string[] names =
        [
            .. from part in PartOfOutline().Matches(File.ReadAllText(Path.Join(Repository.Root, "src/Reporting/Outlines/FullForm.cs")))
               let maker = typeof(Outline).Assembly.GetType($"ChubMackerel.Reporting.Parts.{part.Groups["type"]}")
               where maker?.GetMethods().Any(one => one.Name == part.Groups["method"].Value && one.ReturnType == typeof(Figure)) == true
               select ReportChoice.WordFor(Enum.Parse<Shown>(part.Groups["name"].Value)),
        ];
        Assert.Contains("osa-qq", names);
        return names;
    }

    /// <summary>Returns the names of the figures.</summary>
    private static IEnumerable<string> CheckFigures(string folder)
    {
        var study = RecordReader.Read<StudyResults>(JsonElement.Parse(File.ReadAllText(Path.Join(folder, ResultsFile.Name))));
        Dictionary<string, string> before = Pictures(study);
        Slot[] untabled = Untabled(study);

        if (Changed(untabled) is [_, ..])
        {
            Assert.Fail(string.Join('\n', untabled.GroupBy(slot => slot.Field).Select(field => (field.Key, Figures: Changed([.. field])))
                .Where(field => field.Figures is [_, ..]).Select(field => $"No table has {field.Key}, drawn in {field.Figures[0]}.")));
        }

        // The method must see a field that a figure does draw.
        Assert.NotEmpty(Changed([.. SlotsOf(study, "").Where(slot => slot.Field.EndsWith(".Fit.F", StringComparison.Ordinal))]));
        return before.Keys.Select(id => id[(id.LastIndexOf("--", StringComparison.Ordinal) + 2)..]);

        string[] Changed(Slot[] slots)
        {
            Dictionary<string, string> after = With(slots, (value, _) => Spoilt(value), () => Pictures(study));
            return [.. before.Keys.Where(id => before[id] != after.GetValueOrDefault(id))];
        }
    }

    /// <summary>
    /// A fraction is given last digits of its own, and is in the tables if those are. Years, counts, flags and text say where rows go, so
    /// they are spoilt a field at a time, and are in the tables if those change.
    /// </summary>
    private static Slot[] Untabled(StudyResults study)
    {
        Slot[] slots = [.. SlotsOf(study, "")];
        Slot[] fractions = [.. slots.Where(slot => slot.Value is double number && !double.IsInteger(number))];
        string plain = TablesOf(study);
        HashSet<string> cells = [.. With(fractions, Traced, () => TablesOf(study)).Split(',', '\n')];

        // A symmetric matrix needs only one of its halves.
        HashSet<(string, object)> found =
        [
            .. fractions.Where((slot, i) => cells.Contains(TextOf((double)Traced(slot.Value, i)))).Select(slot => (slot.Field, slot.Value)),
        ];
        HashSet<string> traced = [.. fractions.Select(slot => slot.Field)];
        return
        [
            .. fractions.Where(slot => !found.Contains((slot.Field, slot.Value))),
            .. slots.Where(slot => !traced.Contains(slot.Field)).GroupBy(slot => slot.Field)
                .Where(field => With([.. field], (value, _) => Spoilt(value), () => TablesOf(study)) == plain).SelectMany(field => field),
        ];

        static object Traced(object value, int i) => (double)value * (1 + 1e-9 * (i + 1));

        static string TextOf(double number)
        {
            Span<byte> text = stackalloc byte[NumberText.Room];
            return Encoding.UTF8.GetString(text[..NumberText.Write(number, text)]);
        }
    }

    private static object Spoilt(object value) => value switch
    {
        double number => double.IsInteger(number) ? number + 1 : number * 0.63,
        int whole => whole + 1,
        bool flag => !flag,
        string text => $"{text}?",
        _ => Enum.ToObject(value.GetType(), (int)value == 0 ? 1 : 0),
    };

    private static T With<T>(Slot[] slots, Func<object, int, object> change, Func<T> make)
    {
        foreach ((int i, Slot slot) in slots.Index()) slot.Set(change(slot.Value, i));
        T made = make();
        foreach (Slot slot in slots) slot.Set(slot.Value);
        return made;
    }

    private static string TablesOf(StudyResults study)
    {
        using var all = new MemoryStream();
        var tables = new TableSet(_ => all);
        foreach ((string name, ScenarioResults results) in study.Scenarios) new ResultTables(tables, name, results).Write();
        AdviceTables.Write(tables, study.Pools);
        DataTables.Write(tables, study.Report);
        return Encoding.UTF8.GetString(all.ToArray());
    }

    /// <summary>Each figure without its title and caption.</summary>
    private static Dictionary<string, string> Pictures(StudyResults study)
    {
        var selection = new Selection();
        foreach ((int i, (string name, ScenarioResults results)) in study.Scenarios.Index())
        {
            selection.Add(name, results.Verdict.Converged, results.Basis.ReportRank, i);
        }

        return Outline.Of(selection.View(study, (name, _) => study.Scenarios[name])).Items.Where(item => item.Exhibit is Figure)
            .ToDictionary(item => item.Id, item => SvgTitle().Replace(item.Picture.Svg, ""));
    }

    /// <summary>Every defined value within a record, an array or a keyed table.</summary>
    private static IEnumerable<Slot> SlotsOf(object holder, string field)
    {
        IEnumerable<Slot> members = holder switch
        {
            Array items => Enumerable.Range(0, items.Length).Select(i => new Slot(field, items.GetValue(i), to => items.SetValue(to, i))),
            IDictionary keyed => keyed.Keys.Cast<object>().Select(key => new Slot(field, keyed[key], to => keyed[key] = to)),
            _ => holder.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(property => property.CanWrite)
                .Select(property => new Slot($"{field}.{property.Name}", property.GetValue(holder), to => property.SetValue(holder, to))),
        };
        return members.Where(slot => slot.Value is not (null or double.NaN))
            .SelectMany(slot => slot.Value is ValueType or string ? [slot] : SlotsOf(slot.Value, slot.Field));
    }

    /// <summary>Each table has the columns that columns.csv gives it, and each cell is blank or of its column's type.</summary>
    private static void CheckTypes(string folder)
    {
        ILookup<string, string[]> declared = Rows(TableSet.OfColumns).Skip(1).ToLookup(row => row[0]);
        Assert.Equal(
            Directory.GetFiles(Path.Join(folder, "tables")).Select(Path.GetFileNameWithoutExtension).Order(),
            declared.Select(table => table.Key).Append(TableSet.OfColumns).Order());
        foreach (IGrouping<string, string[]> table in declared)
        {
            string[][] rows = Rows(table.Key);
            Assert.Equal(table.Select(column => column[1]), rows[0]);
            Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
            Assert.Equal([], rows.Skip(1).SelectMany(row => table.Where((column, c) => !Fits(row[c], column[2]))).Distinct());
        }

        string[][] Rows(string table) =>
            [.. TextRow.Split(File.ReadAllText(Path.Join(folder, TableSet.FileOf(table))), ',').Select(row => row.Cells)];

        static bool Fits(string cell, string type) => cell is "" || type switch
        {
            "integer" => int.TryParse(cell, CultureInfo.InvariantCulture, out _),
            "number" => TextRow.IsNumber(cell, out _),
            "flag" => cell is "true" or "false",
            _ => type == "text" && cell is not ("true" or "false"),
        };
    }

    [GeneratedRegex(@"^\| `[^|]*", RegexOptions.Multiline)]
    private static partial Regex DocumentedFigure();

    [GeneratedRegex(@"\(Shown\.(?<name>\w+),.*?\b(?<type>[A-Z]\w+)\.(?<method>[A-Z]\w+)")]
    private static partial Regex PartOfOutline();

    [GeneratedRegex("<title>.*?</title>|aria-label=\"[^\"]*\"")]
    private static partial Regex SvgTitle();

    /// <param name="Field">Its path, without the names and positions on the way.</param>
    private sealed record Slot(string Field, object Value, Action<object> Set);
}
