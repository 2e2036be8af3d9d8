using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Grains.Abstractions;

/// <summary>How grains are found. Every key of a study starts with its id, and no key holds any other text of the user's.</summary>
internal static partial class GrainKeys
{
    public const string IdRule = "1 to 64 letters, digits, - or _";

    public static bool IsStudyId(string id) => IdPattern().IsMatch(id);

    /// <summary>Its key is no valid id, so deleting a study cannot touch it.</summary>
    public static IStudyListGrain Studies(this IGrainFactory grains) => grains.GetGrain<IStudyListGrain>("~");

    public static IStudyGrain Study(this IGrainFactory grains, string study) => grains.GetGrain<IStudyGrain>(study);

    public static IPartGrain Part(this IGrainFactory grains, string study, string submission, int part) =>
        grains.GetGrain<IPartGrain>(PartKey(study, submission, part));

    public static string PartKey(string study, string submission, int part) => $"{study}/{submission}/{part}";

    /// <summary>The files of one submission, kept for whoever fetches its results. No silo reads them.</summary>
    public static IBytesGrain Inputs(this IGrainFactory grains, string study, string submission) =>
        grains.GetGrain<IBytesGrain>($"{study}/{submission}/inputs");

    /// <summary>A part's scenarios lie apart from its results, so that damaged results can be computed again.</summary>
    public static IBytesGrain ScenariosOf(this IGrainFactory grains, string partKey) =>
        grains.GetGrain<IBytesGrain>($"{partKey}/scenarios");

    /// <summary>The keys of the units that a finished part used.</summary>
    public static IBytesGrain UnitsOf(this IGrainFactory grains, string partKey) => grains.GetGrain<IBytesGrain>($"{partKey}/units");

    /// <summary>A unit's key has no submission in it, so an edited study finds the outcomes of the last one.</summary>
    public static string UnitKey(string study, string key) => $"{study}/{key}";

    public static IUnitGrain Unit(this IGrainFactory grains, string study, WorkKind kind, string key) => kind switch
    {
        WorkKind.Fit => grains.GetGrain<IScenarioGrain>(UnitKey(study, key)),
        WorkKind.Jitter => grains.GetGrain<IJitterGrain>(UnitKey(study, key)),
        WorkKind.Peel => grains.GetGrain<IPeelGrain>(UnitKey(study, key)),
        WorkKind.LeaveOneOut => grains.GetGrain<ILeaveOneOutGrain>(UnitKey(study, key)),
        WorkKind.OneStepAhead => grains.GetGrain<IOneStepAheadGrain>(UnitKey(study, key)),
        WorkKind.Profile => grains.GetGrain<IProfileGrain>(UnitKey(study, key)),
        WorkKind.Stepwise => grains.GetGrain<IStepwiseGrain>(UnitKey(study, key)),
        WorkKind.ReferencePoints => grains.GetGrain<IReferencePointsGrain>(UnitKey(study, key)),
        WorkKind.Projection => grains.GetGrain<IProjectionBatchGrain>(UnitKey(study, key)),
        WorkKind.Lambda => grains.GetGrain<ILambdaGrain>(UnitKey(study, key)),
        WorkKind.Bootstrap => grains.GetGrain<IBootstrapGrain>(UnitKey(study, key)),
        WorkKind.Simulation => grains.GetGrain<ISimulationGrain>(UnitKey(study, key)),
        WorkKind.ClosedLoop => grains.GetGrain<IClosedLoopGrain>(UnitKey(study, key)),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex IdPattern();
}
