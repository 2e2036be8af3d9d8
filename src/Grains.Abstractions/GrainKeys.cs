using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Studies;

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
        grains.GetGrain<IPartGrain>($"{study}/{submission}/{part}");

    public static IInputsGrain Inputs(this IGrainFactory grains, string study, string submission) =>
        grains.GetGrain<IInputsGrain>($"{study}/{submission}/inputs");

    /// <summary>A unit's key has no submission in it, so an edited study finds the outcomes of the last one.</summary>
    public static IUnitGrain Unit(this IGrainFactory grains, string study, WorkKind kind, string key) => kind switch
    {
        WorkKind.Fit => grains.GetGrain<IScenarioGrain>($"{study}/{key}"),
        WorkKind.Jitter => grains.GetGrain<IJitterGrain>($"{study}/{key}"),
        WorkKind.Peel => grains.GetGrain<IPeelGrain>($"{study}/{key}"),
        WorkKind.LeaveOneOut => grains.GetGrain<ILeaveOneOutGrain>($"{study}/{key}"),
        WorkKind.OneStepAhead => grains.GetGrain<IOneStepAheadGrain>($"{study}/{key}"),
        WorkKind.Profile => grains.GetGrain<IProfileGrain>($"{study}/{key}"),
        WorkKind.Stepwise => grains.GetGrain<IStepwiseGrain>($"{study}/{key}"),
        WorkKind.ReferencePoints => grains.GetGrain<IReferencePointsGrain>($"{study}/{key}"),
        WorkKind.Projection => grains.GetGrain<IProjectionBatchGrain>($"{study}/{key}"),
        WorkKind.Lambda => grains.GetGrain<ILambdaGrain>($"{study}/{key}"),
        WorkKind.Bootstrap => grains.GetGrain<IBootstrapGrain>($"{study}/{key}"),
        WorkKind.Simulation => grains.GetGrain<ISimulationGrain>($"{study}/{key}"),
        WorkKind.ClosedLoop => grains.GetGrain<IClosedLoopGrain>($"{study}/{key}"),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex IdPattern();
}
