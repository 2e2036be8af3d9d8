using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Formats.Study;

/// <summary>A scenario's SD groups and powers, as lines to put under a <c>[scenario.NAME]</c>.</summary>
internal static class SettingsText
{
    /// <param name="isOfConfig">Whether a model.cfg sets them, so that the lines are only comments on how to change that.</param>
    public static string Of(StockModel scenario, bool isOfConfig = false) => isOfConfig
        ? "# In model.cfg, give each of these groups of ages one number: f_sd in keyVarF, n_sd in keyVarLogN and the rest in keyVarObs.\n"
            + string.Concat(Lines(scenario).Select(line => $"# {line}\n"))
        : string.Concat(Lines(scenario).Select(line => $"{line}\n"));

    private static IEnumerable<string> Lines(StockModel scenario)
    {
        Stock stock = scenario.Stock;
        foreach ((int f, FleetSettings fleet) in (scenario.Model as SamSettings)?.Fleets().Index() ?? [])
        {
            string table = scenario.FleetNames is [] ? "model" : $"fleet.{Key(scenario.FleetNames[f])}";
            yield return $"{table}.f_sd = {Listed(fleet.FSd)}";
            if (f == 0) yield return $"model.n_sd = {Listed(((SamSettings)scenario.Model).NSd)}";
            yield return $"{table}.catch_sd = {Listed(fleet.CatchSd)}";
        }

        foreach ((Interval survey, string name) in stock.Surveys().Zip(scenario.SurveyNames())
            .Where(one => !stock.Indices[one.First.First].IsTotal))
        {
            AbundanceIndex index = stock.Indices[survey.First];
            IEnumerable<Interval> groups = survey.Values().GroupBy(k => stock.Indices[k].SdGroup, k => stock.Indices[k].Ages.First)
                .SelectMany(Interval.Runs).OrderBy(ages => ages.First);
            string power = index.Power is { } given ? $"{given}" : Quoted("estimate");
            yield return survey.Count > 1
                ? $"index.{Key(name)}.sd_ages = {Listed(groups)}"
                : $"index.{Key(name)} = {{ sd_group = {Quoted(scenario.SdGroupNames[index.SdGroup])}, power = {power} }}";
        }
    }

    private static string Listed(IEnumerable<Interval> groups) => $"[{string.Join(", ", groups.Select(group => Quoted($"{group}")))}]";

    private static string Key(string name) => name.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_') ? name : Quoted(name);

    /// <summary>Names have no control characters, so these two escapes are enough.</summary>
    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
