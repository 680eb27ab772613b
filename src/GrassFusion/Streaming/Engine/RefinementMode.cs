namespace GrassFusion.Feeds;

/// <summary>When an engine runs its solves.</summary>
public enum RefinementMode
{
    /// <summary>
    /// Solves run inside the feed's call, at fixed record counts. Answers depend on the records and the options alone.
    /// </summary>
    Deterministic,

    /// <summary>
    /// Solves run on a thread of their own while the old model answers, and the clock can start one too.
    /// </summary>
    Background,
}
