using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming.Engine;

/// <summary>Decides when an engine is worth a checkpoint.</summary>
internal sealed class CheckpointSchedule(TimeSpan interval, TimeProvider time, StreamEngine? restored)
{
    private (long Records, SubspaceModel? Model) _saved = (restored?.Records ?? 0, restored?.Model);
    private long _savedAt = time.GetTimestamp();

    public bool HasNews(StreamEngine engine) => engine.CanCheckpoint && (engine.Records, engine.Model) != _saved;

    public bool IsDue(StreamEngine engine) => HasNews(engine) && time.GetElapsedTime(_savedAt) >= interval;

    public Checkpoint Capture(StreamEngine engine)
    {
        _saved = (engine.Records, engine.Model);
        _savedAt = time.GetTimestamp();
        return engine.Capture();
    }

    /// <summary>The last capture was not written, so it is due again after the interval even if nothing else happens.</summary>
    public void Failed() => _saved = default;
}
