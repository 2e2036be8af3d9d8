namespace ChubMackerel.Grains;

/// <summary>Lets calls wait inside a grain for something to happen, so that nobody has to poll quickly.</summary>
internal sealed class Signal(Shutdown shutdown)
{
    /// <summary>No call waits longer, so a lost signal or a dying silo costs little.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private TaskCompletionSource? waiting;

    public Task WaitAsync(TimeSpan most) =>
        Task.WhenAny((waiting ??= new TaskCompletionSource()).Task, shutdown.Begun, Task.Delay(most < LongestWait ? most : LongestWait));

    public void Raise()
    {
        TaskCompletionSource? woken = waiting;
        waiting = null;
        woken?.SetResult();
    }
}
