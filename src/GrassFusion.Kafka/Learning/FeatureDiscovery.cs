using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Node;

namespace GrassFusion.Kafka.Learning;

/// <summary>Collects records while their features are unknown or in doubt. The learner settles them for all.</summary>
internal sealed class FeatureDiscovery(NodeContext context)
{
    /// <summary>What a few workers' waiting rooms hold together. With more, the warm-up ends early.</summary>
    private const long MostBytes = 256 << 20;

    private readonly List<FeedbackMessage> _records = [];
    private long _bytes;
    private long _firstArrival;

    public int Count => _records.Count;

    public bool IsOver => _records.Count > 0
        && (_records.Count >= context.Stream.WarmUpRecords || _bytes >= MostBytes
            || context.Time.GetElapsedTime(_firstArrival) >= context.Stream.WarmUpTime);

    public void Add(FeedbackMessage feedback)
    {
        _firstArrival = _records.Count == 0 ? context.Time.GetTimestamp() : _firstArrival;
        _records.Add(feedback);
        _bytes += feedback.Payload.Length;
    }

    /// <summary>
    /// Gives up the records with their features. If they contradict each other on every field, the first one decides.
    /// </summary>
    public (IReadOnlyList<string> Features, List<FeedbackMessage> Records) End()
    {
        List<FeedbackMessage> records = [.. _records];
        _records.Clear();
        _bytes = 0;
        var features = Survey(records);
        return (features.Count > 0 ? features : Survey(records.Take(1)), records);
    }

    /// <summary>Whether these features go by position, and so have no names of their own.</summary>
    public static bool AreNumbered(IReadOnlyList<string> features) =>
        features.SequenceEqual(FeatureNames.Numbered(features.Count));

    private IReadOnlyList<string> Survey(IEnumerable<FeedbackMessage> records) =>
        MessageFeatures.Survey(records.Select(record => record.Payload), context.Messages);
}
