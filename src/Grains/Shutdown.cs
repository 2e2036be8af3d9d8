namespace ChubMackerel.Grains;

/// <summary>Tells waiting calls that the silo is deactivating its grains, which it cannot do until those calls return.</summary>
internal sealed class Shutdown : ILifecycleParticipant<ISiloLifecycle>
{
    private readonly TaskCompletionSource begun = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Begun => begun.Task;

    public void Participate(ISiloLifecycle lifecycle) => lifecycle.Subscribe<Shutdown>(
        ServiceLifecycleStage.GrainDeactivation, onStart: _ => Task.CompletedTask, onStop: _ => Task.FromResult(begun.TrySetResult()));
}
