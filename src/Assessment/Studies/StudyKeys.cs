using System.Reflection;
using ChubMackerel.Assessment.Fits;

namespace ChubMackerel.Assessment.Studies;

/// <summary>Every key of the study file. A scenario or a level of a grid may set all but <see cref="OfWholeStudy"/>.</summary>
internal static class StudyKeys
{
    public static readonly StudyKey Format = new("format", Form.Whole(1, 1), "The version of the study file's format.") { Default = 1 };

    public static readonly StudyKey Name = new("name", Form.Text, "The study's title.");

    public static readonly StudyKey Seed =
        new("seed", Form.Whole(long.MinValue, long.MaxValue), "The seed of all random numbers.", s => s.Seed) { Default = 1 };

    public static readonly StudyKey Weight = new("weight", Form.Number(0, 1e6), "The weight of a scenario or a level in the pooled tables.")
    {
        Cure = "Weights are relative, and need not sum to 1.",
    };

    public static readonly StudyKey Extends =
        new("extends", Form.Text, "The scenario, or the level of the same axis, whose settings this one starts from.");

    public static StudyKey[] OfWholeStudy { get; } = [Format, .. ReportKeys.All];

    public static StudyKey[] All => field ??=
    [
        .. new[]
        {
            typeof(StudyKeys), typeof(DataKeys), typeof(MortalityKeys), typeof(FleetKeys), typeof(IndexKeys), typeof(ModelKeys),
            typeof(VpaKeys), typeof(DiagnosticKeys), typeof(CurrentKeys), typeof(PointKeys), typeof(ProjectionKeys),
            typeof(RecruitmentKeys), typeof(PolicyKeys), typeof(ForecastKeys), typeof(SimulationKeys), typeof(LoopKeys),
            typeof(ProcedureKeys), typeof(CurveKeys), typeof(AbcKeys), typeof(ReportKeys),
        }
            .SelectMany(keys => keys.GetFields(BindingFlags.Public | BindingFlags.Static).OrderBy(declared => declared.MetadataToken))
            .Select(declared => declared.GetValue(null))
            .SelectMany(value => value is StudyKey one ? [one] : value as StudyKey[] ?? []),
    ];

    private static ILookup<string, StudyKey> ByTable => field ??= All.ToLookup(key => key.Path[..^key.Name.Length].TrimEnd('.'));

    /// <summary>The keys that stand directly in a table, and that a kind of model does not follow.</summary>
    public static IEnumerable<StudyKey> NotOf(Models model, string table) => ByTable[table].Where(key => !key.Models.HasFlag(model));

    /// <summary>All the settings that hold in a scenario, stated or not.</summary>
    public static IEnumerable<(string Path, object Value)> ResolvedIn(Scenario scenario) => All.SelectMany(key => key.In(scenario));
}
