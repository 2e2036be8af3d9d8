using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario's <c>[diagnostics]</c>.</summary>
internal static class DiagnosticsReader
{
    private const int DefaultProfilePoints = 11;

    public static DiagnosticSettings Read(TomlValue settings, Scenario scenario)
    {
        DiagnosticSettings none = DiagnosticSettings.None;
        if (settings["diagnostics"] is not { } section) return none;
        RhoConvention convention = section[DiagnosticKeys.RhoConvention]?.Choice<RhoConvention>()
            ?? (settings.Section("model").IfEnabled(ModelKeys.Config) is null ? RhoConvention.Npfc : RhoConvention.Ices);

        if (section[DiagnosticKeys.LeaveOneOut] is { Flag: true } leave && scenario.Fitted!.SourceNames().Length < 2)
        {
            throw leave.Error(
                $"{leave.Key} needs at least two indices: without its only one, the model has nothing but the catch to set the "
                + "stock's recent size.",
                "Set it to false, or add an index.");
        }

        if (section[DiagnosticKeys.OneStepAhead] is { Content: true } oneStep
            && SamCheck.WhyNoOneStep((SamSettings)scenario.Model, scenario.Stock) is { } why)
        {
            throw oneStep.Error(
                $"this model has no one-step-ahead residuals: {why}.", $"Set {oneStep.Key} = false, and read the ordinary residuals.");
        }

        return new DiagnosticSettings
        {
            Retrospective = section.CountOf(DiagnosticKeys.Retrospective, most: Retrospective.MostPeels(scenario.Stock)),
            Backtest = section.CountOf(DiagnosticKeys.Backtest, most: Retrospective.MostPeels(scenario.Stock)),
            RefitPowers = section[DiagnosticKeys.RefitPowers]?.Flag ?? convention == RhoConvention.Ices,
            RhoConvention = convention,
            RhoLimits = section[DiagnosticKeys.RhoLimits] switch
            {
                null => none.RhoLimits,
                { List: [{ Number: <= 0 } lowest, { Number: >= 0 } highest] } => [lowest.Number, highest.Number],
                var other => throw other.MustBe("a lower limit of at most 0 and an upper one of at least 0", "Write it as [-0.15, 0.2]."),
            },
            LeaveOneOut = section.FlagOf(DiagnosticKeys.LeaveOneOut),
            Residuals = section.FlagOf(DiagnosticKeys.Residuals),
            Profiles =
            [
                .. section.Section(DiagnosticKeys.Profile).Table.Where(pair => pair.Value.Content is not false)
                    .Select(pair => Profile(pair.Key, pair.Value, scenario)),
            ],
            Bootstrap = section.CountOf(DiagnosticKeys.Bootstrap),
            Stepwise = Stepwise(section[DiagnosticKeys.Stepwise], settings, scenario),
        };
    }

    private static ProfileSettings Profile(string name, TomlValue value, Scenario scenario)
    {
        Dictionary<string, Parameter?> known =
            scenario.Fitted!.FreeParameters().Select(p => (Parameter?)p).Append(null).ToDictionary(scenario.Fitted!.NameOfProfile);
        if (!known.TryGetValue(name, out Parameter? parameter))
        {
            throw value.Error(
                $"the model estimates no parameter \"{Words.Shorten(name)}\" to profile.",
                $"{Words.Suggest(name, known.Keys)} A scenario drops an inherited profile by setting it to false.");
        }

        if (value.Content is true) return new ProfileSettings(parameter, [], DefaultProfilePoints);
        if (value is not { Content: TomlValue[] { Length: >= 2 and <= Limits.ProfilePoints } items })
        {
            return value.Content is long points and >= 3 and <= Limits.ProfilePoints
                ? new ProfileSettings(parameter, [], (int)points)
                : throw value.MustBe(
                    $"true, a number of points from 3 to {Limits.ProfilePoints}, or a list of 2 to {Limits.ProfilePoints} values",
                    "Write it as [0.8, 1, 1.2].");
        }

        return new ProfileSettings(
            parameter,
            [.. items.Select(item => parameter is { } held ? FixedParameters.Check(scenario, held, item) : Multiplier(item))],
            items.Length);

        static double Multiplier(TomlValue item) => ProfileSettings.Multipliers.Holds(item.Number)
            ? item.Number
            : throw item.MustBe($"{ProfileSettings.Multipliers}", "1 is the study's own natural mortality.");
    }

    private static StepwiseSettings? Stepwise(TomlValue? value, TomlValue settings, Scenario scenario)
    {
        if (value is null or { Content: false }) return null;
        TomlValue fixedByName = settings.Section("model").Section(ModelKeys.Fixed);
        bool isOfFolder = settings.Section("data")[DataKeys.Ices] is not null;

        string[]? keys = value.Content is true
            ? null
            : [.. value.List.Select(item => item.OneOf([.. StepwiseSettings.Selectable.Select(kind => kind.Key())]))];

        // A power of 1 is merely the default, unless model.fixed names it.
        IEnumerable<int> held = Enumerable.Range(0, scenario.IndexNames.Length).Where(k => isOfFolder
            || (scenario.Stock.Indices[k].Power is { } power
                && (power != 1 || fixedByName[scenario.Fitted!.NameOf(new(ParameterKind.Power, k))] is not null)));
        return new StepwiseSettings(
            [.. StepwiseSettings.Selectable.Where(kind => keys?.Contains(kind.Key()) ?? true)], [.. held])
        { IsOfConfig = isOfFolder };
    }
}
