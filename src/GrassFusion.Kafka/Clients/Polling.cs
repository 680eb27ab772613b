namespace GrassFusion.Kafka.Clients;

/// <summary>
/// The Kafka client blocks, so each loop around it has a thread of its own, and waits by blocking too.
/// </summary>
internal static class Polling
{
    /// <summary>The longest that an idle loop goes without looking at its other duties.</summary>
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    /// <summary>A wait for something that is already under way, such as an acknowledgement.</summary>
    public static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(2);

    public static void Sleep(this TimeProvider time, TimeSpan duration, CancellationToken token = default) =>
        Task.Delay(duration, time, token).GetAwaiter().GetResult();

    /// <summary>Runs a loop on its own thread. Ending because <paramref name="stop"/> asked is success.</summary>
    public static Task OnOwnThread(Action<CancellationToken> loop, CancellationToken stop) => Task.Factory.StartNew(
        () =>
        {
            try
            {
                loop(stop);
            }
            catch (OperationCanceledException) when (stop.IsCancellationRequested)
            {
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}
