using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Bridging;

/// <summary>A scenario between two runs, or why there can be none.</summary>
internal sealed record Hybrid(Scenario? Scenario, string? Refusal);

/// <summary>The scenarios that have some things from run B and the rest from run A.</summary>
/// <remarks>
/// One run, the frame, gives the years and the data files. Each setting is taken from one run or the other, and the readers read the
/// whole, so every check on a study holds here too. Each kind of data that is not to be the frame's is then a <see cref="Revision"/>.
/// </remarks>
internal sealed partial class Hybrids
{
    public const string NewYears = "new years", OtherData = "other data";

    private const string Catch = "revised catch", Biology = "revised biology", Indices = "revised indices", Mortality = "natural mortality";
    private const string AllData = "the data";

    /// <summary>Of an index. They say where its values are.</summary>
    private static readonly string[] Locating = [IndexKeys.File, IndexKeys.Row, IndexKeys.Use, IndexKeys.ByAge];

    private readonly RunSettings a, b;

    /// <summary>Those of the advice whose keys count, and those of them that every step has, even without a key.</summary>
    private readonly string[] sections, always;

    private readonly bool hasNewYears, isSpliced;
    private readonly Dictionary<SettingKey, string> causeOf;

    public Hybrids(RunSettings a, RunSettings b)
    {
        (this.a, this.b) = (a, b);
        (Stock before, Stock after) = (a.Scenario.Stock, b.Scenario.Stock);
        isSpliced =
            Revision.IsPossible(before, after) && a.IsIces == b.IsIces && a.Scenario.FleetNames.SequenceEqual(b.Scenario.FleetNames);
        hasNewYears = before.Years != after.Years || before.LastCatchYear != after.LastCatchYear
            || a.Scenario.IndexNames.Intersect(b.Scenario.IndexNames).Any(name => LastOf(a.Scenario, name) != LastOf(b.Scenario, name));
        Frame = !isSpliced ? AllData : hasNewYears ? NewYears : OtherData;
        always =
        [
            .. Both(s => s.Advice) ? ["current", "reference_points"] : Array.Empty<string>(),
            .. Both(s => s.Advice?.Projection) ? ["projection"] : Array.Empty<string>(),
            .. Both(s => s.Advice?.Abc) ? ["abc"] : Array.Empty<string>(),
            .. Both(s => s.Forecast) ? ["forecast"] : Array.Empty<string>(),
        ];

        // An ABC follows what a projection states of nature, though only one run may have a projection.
        sections = always.Contains("abc") ? [.. always.Union(["projection"])] : always;
        causeOf = a.Keys.Keys.Union(b.Keys.Keys).Where(IsKept).ToDictionary(key => key, CauseOf);
        string[] data = isSpliced ? [Catch, Biology, Indices, Frame, Mortality] : [Frame];
        Causes = [.. data.Union(causeOf.OrderBy(key => Rank(key.Key, key.Value)).Select(key => key.Value))];

        bool Both(Func<Scenario, object?> part) => part(a.Scenario) is not null && part(b.Scenario) is not null;

        static int LastOf(Scenario scenario, string index) =>
            Revision.LastObserved(scenario.Stock, scenario.Stock.Indices[scenario.IndexNames.IndexOf(index)]);

        int Rank(SettingKey key, string cause) =>
            key.Section == Sections.Index && cause != $"{key}" ? 0 : sections.Contains(key.Section) || key.Section is "" ? 2 : 1;
    }

    /// <summary>All that may differ, in the usual order of a bridge.</summary>
    public string[] Causes { get; }

    /// <summary>The cause that makes B the frame. It has whatever no other cause has.</summary>
    public string Frame { get; }

    /// <summary>What a reader should know of how the causes were told apart.</summary>
    public IEnumerable<string> Notes()
    {
        if (!isSpliced) yield return "The runs differ in their ages, their fleets or their kind of files, so their data are one cause.";
        else if (a.Indices.Except(b.Indices).ToArray() is [_, ..] lost && b.Indices.Except(a.Indices).ToArray() is [_, ..] gained)
        {
            yield return $"Indices are matched by name. Only A has {Words.List(lost)}, and only B has {Words.List(gained)}. If one was "
                + "renamed, give it one name in both studies.";
        }
        else if (a.IsIces && !a.Scenario.IndexNames.Order().SequenceEqual(b.Scenario.IndexNames.Order()))
        {
            yield return $"Surveys or ages that only one survey file has count as \"{Frame}\".";
        }

        if (isSpliced && causeOf.Keys.Any(key => key.Name == IndexKeys.LeaveOut && causeOf[key] == Frame && Differs(key)))
        {
            yield return $"Years that only one run leaves out of an index count as \"{Indices}\", or as \"{NewYears}\" if they are its "
                + "last.";
        }
    }

    /// <param name="isOfB">Whether a cause is as in B.</param>
    public Hybrid Of(Func<string, bool> isOfB)
    {
        (RunSettings frame, RunSettings other) = isOfB(Frame) ? (b, a) : (a, b);
        var keys = new OrderedDictionary<SettingKey, TomlValue>();
        foreach (SettingKey key in frame.Keys.Keys.Union(other.Keys.Keys).Where(causeOf.ContainsKey))
        {
            RunSettings from = isOfB(causeOf[key]) ? b : a;
            if (key.Section == Sections.Index && !from.IsIces && !from.Indices.Contains(key.Owner)) continue;
            if (from.Keys.TryGetValue(key, out TomlValue? value)) keys[key] = value;
        }

        foreach (string index in other.Indices.Except(frame.Indices).Where(name => keys.Keys.Any(key => key.IsOfIndex(name))))
        {
            foreach ((SettingKey key, TomlValue value) in other.StandingAlone(index)) keys[key] = value;
        }

        try
        {
            Scenario read = Bare(frame.Read(other, always, keys));
            read = isSpliced ? read with { Stock = Revised(read, other.Scenario, cause => isOfB(cause) != isOfB(Frame)) } : read;
            return ScenarioCheck.Problem(read) is { } problem ? new(null, $"{problem}.") : new(read, null);
        }
        catch (InputException refusal)
        {
            return new(null, refusal.Problem);
        }
    }

    /// <summary>Without the work that changes no estimate and no advice, and without words.</summary>
    private static Scenario Bare(Scenario scenario)
    {
        ProjectionStart? start = scenario.Advice?.Projection?.Future.Start;
        return scenario with
        {
            Name = "step",
            Title = "",
            Notices = [],
            BiologyFillYears = null,
            Diagnostics = DiagnosticSettings.None with
            {
                RefitPowers = scenario.Model is Assessment.Vpa.VpaSettings { Lambda: null } && scenario.Diagnostics.RefitPowers,
                Bootstrap = start == ProjectionStart.Bootstrap ? scenario.Diagnostics.Bootstrap : 0,
            },
            Simulation = start == ProjectionStart.ParametricBootstrap ? scenario.Simulation : null,
            Advice = scenario.Advice is not { } advice ? null : advice with
            {
                Reference = advice.Reference with { Windows = [] },
                WindowNames = [],
                Projection = advice.Projection is { } projection ? projection with { ShowsFull = false } : null,
            },
        };
    }

    private Stock Revised(Scenario read, Scenario other, Func<string, bool> isOthers)
    {
        var revision = new Revision(read.Stock, other.Stock, hasNewYears);
        Stock stock = read.Stock;
        if (isOthers(Catch)) stock = revision.OfCatch(stock);
        if (isOthers(Biology)) stock = revision.OfBiology(stock);
        if (isOthers(Mortality)) stock = revision.OfMortality(stock);
        return isOthers(Indices) ? stock with { Indices = [.. stock.Indices.Zip(read.IndexNames, Index)] } : stock;

        AbundanceIndex Index(AbundanceIndex index, string name) =>
            a.Scenario.IndexNames.Contains(name) && b.Scenario.IndexNames.Contains(name)
                ? revision.OfIndex(index, other.Stock.Indices[other.IndexNames.IndexOf(name)])
                : index;
    }

    private bool IsKept(SettingKey key) => key.Section switch
    {
        "" or Sections.Data or Sections.Model or Sections.Fleet => true,
        Sections.Index => a.IsIces || b.IsIces || a.Indices.Union(b.Indices).Contains(key.Owner),
        Sections.Diagnostics => key.Name == DiagnosticKeys.RefitPowers
            || key.Name == DiagnosticKeys.Bootstrap && StartsFrom(ProjectionStart.Bootstrap),
        Sections.Simulation => key.Name == SimulationKeys.Bootstrap && StartsFrom(ProjectionStart.ParametricBootstrap),
        _ => sections.Contains(key.Section) && key.Name != "window",
    };

    private bool StartsFrom(ProjectionStart start) => new[] { a, b }.Any(run => run.Scenario.Advice?.Projection?.Future.Start == start);

    private string CauseOf(SettingKey key)
    {
        (TomlValue? inA, TomlValue? inB) = (a.Keys.GetValueOrDefault(key), b.Keys.GetValueOrDefault(key));
        bool isPath = a.IsPath(key) || b.IsPath(key);
        if (!isSpliced && key.Section is Sections.Data or Sections.Index or Sections.Fleet) return Frame;
        if (key.Section == Sections.Index && a.Indices.Contains(key.Owner) != b.Indices.Contains(key.Owner))
        {
            return $"index {key.Owner} {(b.Indices.Contains(key.Owner) ? "added" : "dropped")}";
        }

        bool isData = key.Section switch
        {
            Sections.Data => key.Name != DataKeys.MeanFAges && key.Name != DataKeys.PlusGroup,
            Sections.Index => key.Name == IndexKeys.LeaveOut || (!a.IsIces && Locating.Contains(key.Name))
                || (isPath && inA is not null && inB is not null),
            Sections.Fleet => isPath,
            _ => false,
        };
        return isData || !(isPath || Differs(key)) || (hasNewYears && MovesWithYears(key, inA, inB)) ? Frame
            : key.Section == Sections.Model && a.Scenario.Model.Kind != b.Scenario.Model.Kind ? ModelKeys.Kind.Path
            : $"{key}";
    }

    private bool Differs(SettingKey key) =>
        !a.Keys.TryGetValue(key, out TomlValue? inA) || !b.Keys.TryGetValue(key, out TomlValue? inB)
        || FlatSettings.Show(inA) != FlatSettings.Show(inB);

    /// <summary>The windows and dates of the advice are moved on every year, and would make no sense with the other run's years.</summary>
    private bool MovesWithYears(SettingKey key, TomlValue? inA, TomlValue? inB)
    {
        if (!sections.Contains(key.Section)) return key is { Section: Sections.Model, Name: "reference_years" };
        return NamesYear().IsMatch(key.Name) || (inA is not null && inB is not null && Undated(inA) == Undated(inB));

        static string Undated(TomlValue value) => !value.IsTable ? FlatSettings.Show(value) : string.Join(
            ',',
            value.Table.Where(entry => !NamesYear().IsMatch(entry.Key)).Select(entry => $"{entry.Key}={Undated(entry.Value)}").Order());
    }

    [GeneratedRegex(@"(^|(?<!msy|block)_)years?$|_leave_out$|^\d{4}$")]
    private static partial Regex NamesYear();
}
