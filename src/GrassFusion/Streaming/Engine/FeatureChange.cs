namespace GrassFusion.Feeds;

/// <summary>What happened to one of a stream's features.</summary>
public enum FeatureChange
{
    /// <summary>It joined the stream.</summary>
    Added,

    /// <summary>It has had no value for far longer than ever before.</summary>
    Stopped,

    /// <summary>It has a value again.</summary>
    Resumed,
}
