using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads [report], and holds its names to the study's scenarios as they pass by.</summary>
internal sealed class ReportReader
{
    private static readonly string[] Exhibits = [.. Enum.GetValues<Shown>().Select(shown => ReportChoice.WordFor(shown))];
    private static readonly string[] Scopes = [.. Enum.GetValues<Scope>().Select(scope => ReportChoice.WordFor(scope))];

    private static readonly string[] Yardsticks =
        [.. Enum.GetValues<Yardstick>().Select(kind => Field.KeyOf(kind) + (kind == Yardstick.FSpr ? ".40" : ""))];

    private readonly TomlValue table;
    private readonly string[] inDetail;
    private readonly HashSet<string> policies = [], sprTargets = [];
    private bool hasPoints, hasBothPolicies;

    public ReportReader(TomlValue root, InputFiles files)
    {
        table = root.Section("report");
        inDetail = Names(ReportKeys.Scenarios, 1, ReportKeys.MostInDetail, $"1 to {ReportKeys.MostInDetail} scenarios") ?? [];
        var settings = new ReportSettings(
            ExhibitsOf(ReportKeys.Exhibits),
            ExhibitsOf(ReportKeys.ShortExhibits),
            ExhibitsOf(ReportKeys.LeaveOut),
            Names(ReportKeys.ReferencePoints, 1, int.MaxValue, "at least one"),
            Names(ReportKeys.Policies, ReportKeys.PoliciesOverlaid, ReportKeys.PoliciesOverlaid, "two policies"))
        {
            PastAssessments = PastAssessments(root, files),
        };
        Settings = settings == new ReportSettings(null, null, null, null, null) ? null : settings;
        Refuse(ReportKeys.ReferencePoints, word => ReportChoice.YardstickOf(word) is null, "which a summary cannot use", Yardsticks);
        foreach (StudyKey key in new[] { ReportKeys.Exhibits, ReportKeys.ShortExhibits })
        {
            foreach (TomlValue both in Items(key).Where(name => Items(ReportKeys.LeaveOut).Any(left => Covers(left.Text, name.Text))))
            {
                throw both.Error($"{key} names \"{both.Text}\", which {ReportKeys.LeaveOut} leaves out.", "Remove it from one of them.");
            }
        }

        static bool Covers(string general, string name) => name == general || name.EndsWith($"/{general}", StringComparison.Ordinal);
    }

    /// <summary>Null if the study chooses nothing but its scenarios.</summary>
    public ReportSettings? Settings { get; }

    /// <summary>What was assumed in reading its table.</summary>
    public List<string> Notices { get; } = [];

    public int? RankOf(string scenario) => Array.IndexOf(inDetail, scenario) is >= 0 and var rank ? rank : null;

    public void Add(Scenario scenario)
    {
        if (Settings is null || scenario.Advice is not { } advice) return;
        hasPoints = true;
        sprTargets.UnionWith(advice.Reference.SprTargets.Select(percent => $"{percent}"));
        string[] own = advice.Projection?.PolicyNames ?? [];
        policies.UnionWith(own);
        hasBothPolicies |= Settings.Policies?.All(own.Contains) == true;
    }

    /// <summary>Once every scenario has been added.</summary>
    /// <exception cref="InputException">It names something that no scenario has.</exception>
    public void Check(HashSet<string> scenarios)
    {
        Refuse(ReportKeys.Scenarios, name => !scenarios.Contains(name), "which is not a scenario", scenarios);
        if (Settings?.Policies is not null && !hasBothPolicies)
        {
            if (policies.Count > 0) Refuse(ReportKeys.Policies, name => !policies.Contains(name), "which is not a policy", policies);
            throw table[ReportKeys.Policies]!.Error(
                $"no scenario projects both of {ReportKeys.Policies}.", "Name two policies of one projection, or remove the line.");
        }

        foreach (TomlValue word in Items(ReportKeys.ReferencePoints))
        {
            (Yardstick kind, string percent) = ReportChoice.YardstickOf(word.Text)!.Value;
            string names = $"{ReportKeys.ReferencePoints} names \"{Words.Shorten(word.Text)}\"";
            if (kind != Yardstick.History && !hasPoints)
            {
                throw word.Error($"{names}, but the study has no reference points.", "Add a table [reference_points], or remove the name.");
            }

            if (kind == Yardstick.FSpr && !sprTargets.Contains(percent))
            {
                throw word.Error(
                    $"{names}, which no scenario computes.", $"Write its per cent as {PointKeys.SprTargets} has it, or add it there.");
            }
        }
    }

    private PublishedValue[]? PastAssessments(TomlValue root, InputFiles files)
    {
        if (table[ReportKeys.PastAssessments] is not { } key) return null;
        files.UseEncodingOf(root);
        (string path, Tables.Sheet[] readings) = files.Sheets(key);
        return PastAssessmentReader.Read(path, readings, Notices);
    }

    private TomlValue[] Items(StudyKey key) => table[key]?.List ?? [];

    private string[]? Names(StudyKey key, int fewest, int most, string wanted)
    {
        if (table[key] is not { } list) return null;
        if (list.List.Length < fewest || list.List.Length > most)
        {
            throw list.Error($"{key} has {Words.Count(list.List.Length, "name")}.", $"Name {wanted}, or remove the line.");
        }

        var seen = new HashSet<string>();
        foreach (TomlValue name in list.List.Where(name => !seen.Add(name.Text)))
        {
            throw name.Error($"{key} names \"{Words.Shorten(name.Text)}\" twice.", "Remove one.");
        }

        return [.. list.List.Select(name => name.Text)];
    }

    private string[]? ExhibitsOf(StudyKey key)
    {
        string[]? names = Names(key, 0, int.MaxValue, "some exhibits");
        foreach (TomlValue name in Items(key))
        {
            string[] parts = name.Text.Split('/', 2);
            string? cure = !Exhibits.Contains(parts[^1]) ? Words.Suggest(parts[^1], Exhibits)
                : parts is [var scope, _] && !Scopes.Contains(scope) ? Words.Suggest(scope, Scopes)
                : null;
            if (cure is not null) throw name.Error($"{key} names \"{Words.Shorten(name.Text)}\", which is not a figure or a table.", cure);
        }

        return names;
    }

    private void Refuse(StudyKey key, Func<string, bool> isWrong, string why, IReadOnlyCollection<string> known)
    {
        foreach (TomlValue name in Items(key).Where(name => isWrong(name.Text)))
        {
            throw name.Error($"{key} names \"{Words.Shorten(name.Text)}\", {why}.", Words.Suggest(name.Text, known));
        }
    }
}
