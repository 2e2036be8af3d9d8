using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Takes out of a scenario the settings that belong to the model which it does not use, and says so.</summary>
internal static class OtherModel
{
    private static readonly string[] SamParameters =
        [.. ParametersOnlyOf(Models.Sam), .. CurveShape.All.SelectMany(shape => shape.FurtherParameters).Select(further => further.Key)];
    private static readonly string[] VpaParameters = [.. ParametersOnlyOf(Models.Vpa)];

    private static readonly StudyKey[] OfTuning =
    [
        DataKeys.Indices, ModelKeys.Lambda, VpaKeys.Term, VpaKeys.Penalty, VpaKeys.PenaltyAges, VpaKeys.Eta, VpaKeys.EtaAges,
        VpaKeys.OtherAges, DiagnosticKeys.Jitter, DiagnosticKeys.LeaveOneOut, DiagnosticKeys.Profile, DiagnosticKeys.Bootstrap,
    ];

    public static bool IsVpa(TomlValue settings) => settings.Section("model").WordOf(ModelKeys.Kind) == Models.Vpa.Word();

    public static bool IsFinishedVpa(TomlValue settings) => settings.Section("model").WordOf(ModelKeys.Kind) == Models.FinishedVpa.Word();

    public static TomlValue Without(TomlValue settings, List<string> notices)
    {
        Models own = IsVpa(settings) ? Models.Vpa : IsFinishedVpa(settings) ? Models.FinishedVpa : Models.Sam;
        bool isSam = own == Models.Sam;
        var ignored = new List<string>();
        Drop(["model"], OthersKeysIn("model"));
        Drop(["model", "fixed"], IsOthersParameter);
        Drop(["diagnostics", "profile"], IsOthersParameter);
        Drop(["diagnostics"], OthersKeysIn("diagnostics"));
        Drop(["current"], (key, value) => !isSam && (key, value.Content) is ("values", "bias-corrected"));
        Drop(["reference_points"], (key, value) => !isSam && (key, value.Content) is ("stock_recruit", "model"));
        Drop(["projection"], (key, value) => isSam && (key, value.Content) is ("starting_states", "bootstrap"));
        if (own == Models.FinishedVpa) DropIndicesAnd(FinishedVpaReader.IdleData);
        Tell(own == Models.FinishedVpa ? "because the VPA is finished" : $"as settings of {(isSam ? "the VPA" : "the SAM")}");
        if (own != Models.Vpa || VpaRuleReader.RuleOf(settings.Section("model")) != TerminalRule.MeanF) return settings;

        DropIndicesAnd(OfTuning);
        Drop(["model", "fixed"], (name, _) => name.Split('[')[0] is "q" or "power" or "index_sd" or "recruits");
        Tell("because the rule \"mean-f\" uses no index and minimises nothing");
        return settings;

        Func<string, TomlValue, bool> OthersKeysIn(string table) => (name, _) => StudyKeys.NotOf(own, table).Any(key => key.Name == name);

        bool IsOthersParameter(string name, TomlValue _) => (isSam ? VpaParameters : SamParameters).Contains(name.Split('[')[0]);

        void DropIndicesAnd(StudyKey[] keys)
        {
            Drop(["index"], (_, _) => true);
            foreach (StudyKey key in keys) Drop(key.Path.Split('.')[..^1], (name, _) => name == key.Name);
        }

        void Drop(string[] path, Func<string, TomlValue, bool> belongs) => settings = Pruned(settings, path, (key, value) =>
        {
            if (!belongs(key, value)) return false;
            if (value.Content is not false) ignored.Add($"{string.Join('.', path)}.{Words.Shorten(key)}");
            return true;
        });

        void Tell(string why)
        {
            if (ignored.Count > 0) notices.Add($"Ignored, {why}: {string.Join(", ", ignored)}.");
            ignored.Clear();
        }
    }

    private static IEnumerable<string> ParametersOnlyOf(Models model) =>
        ParameterDefinitions.All.Where(definition => definition.Models == model).Select(definition => definition.Key);

    private static TomlValue Pruned(TomlValue table, string[] path, Func<string, TomlValue, bool> drops)
    {
        if (!table.IsTable || (path.Length > 0 && table[path[0]] is null)) return table;
        var kept = new OrderedDictionary<string, TomlValue>(table.Table.Where(entry => path.Length > 0 || !drops(entry.Key, entry.Value)));
        if (path.Length > 0) kept[path[0]] = Pruned(kept[path[0]], path[1..], drops);
        return table with { Content = kept };
    }
}
