namespace GrassFusion.Streaming.Engine;

/// <summary>Decides, for every feed, when a stream is worth a checkpoint.</summary>
internal sealed class CheckpointSchedule(TimeSpan interval, TimeProvider time)
{
    private long _savedAt = time.GetTimestamp();
    private volatile bool _hasNews;

    /// <summary>Whether the stream has changed since the last checkpoint.</summary>
    public bool HasNews => _hasNews;

    /// <summary>
    /// Whether a solve gave out an id that no checkpoint holds. It must reach the disk before anyone else, or a
    /// crash could give it to another cluster.
    /// </summary>
    public bool HasUnsavedIds { get; private set; }

    public bool IsDue => HasUnsavedIds || (HasNews && time.GetElapsedTime(_savedAt) >= interval);

    public void Changed(bool newIds = false) => (_hasNews, HasUnsavedIds) = (true, HasUnsavedIds || newIds);

    public void Captured() => (_hasNews, HasUnsavedIds, _savedAt) = (false, false, time.GetTimestamp());

    /// <summary>
    /// The last capture was not written, so it is due again after the interval. Any thread may call it.
    /// </summary>
    public void Failed() => _hasNews = true;
}
