using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Takes out of a scenario the settings that belong to the model which it does not use, and says so.</summary>
internal static class OtherModel
{
    private static readonly string[] SamParameters =
        [.. ParametersOnlyOf(Models.Sam), .. CurveShape.All.SelectMany(shape => shape.FurtherParameters).Select(further => further.Key)];
    private static readonly string[] VpaParameters = [.. ParametersOnlyOf(Models.Vpa)];

    public static bool IsVpa(TomlValue settings) => settings.Section("model").WordOf(ModelKeys.Kind) == "vpa";

    public static TomlValue Without(TomlValue settings, List<string> notices)
    {
        bool isVpa = IsVpa(settings);
        var ignored = new List<string>();
        Drop(["model"], OthersKeysIn("model"));
        Drop(["model", "fixed"], IsOthersParameter);
        Drop(["diagnostics", "profile"], IsOthersParameter);
        Drop(["diagnostics"], OthersKeysIn("diagnostics"));
        Drop(["current"], (key, value) => isVpa && (key, value.Content) is ("values", "bias-corrected"));
        Drop(["reference_points"], (key, value) => isVpa && (key, value.Content) is ("stock_recruit", "model"));
        Drop(["projection"], (key, value) => !isVpa && (key, value.Content) is ("starting_states", "bootstrap"));
        if (ignored.Count > 0) notices.Add($"Ignored, as settings of {(isVpa ? "the SAM" : "the VPA")}: {string.Join(", ", ignored)}.");
        return settings;

        Func<string, TomlValue, bool> OthersKeysIn(string table) =>
            (name, _) => StudyKeys.NotOf(isVpa ? Models.Vpa : Models.Sam, table).Any(key => key.Name == name);

        bool IsOthersParameter(string name, TomlValue _) => (isVpa ? SamParameters : VpaParameters).Contains(name.Split('[')[0]);

        void Drop(string[] path, Func<string, TomlValue, bool> belongs) => settings = Pruned(settings, path, (key, value) =>
        {
            if (!belongs(key, value)) return false;
            if (value.Content is not false) ignored.Add($"{string.Join('.', path)}.{Words.Shorten(key)}");
            return true;
        });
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
