using System.Globalization;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Feedback;
using GrassFusion.Kafka.Node;
using GrassFusion.Shared.Text;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// Turns feedback into the engine's batches, and what the engine later says of their records into revisions.
/// </summary>
internal sealed class FeedbackBatches(NodeContext context, MessageFeatures features, Action<Revision> revised)
{
    /// <summary>
    /// The most that queued outliers' messages may weigh together. A record above its share gets no revision.
    /// </summary>
    private const int MostOriginBytes = 256 << 20;

    private readonly MessageReader _reader = context.ReaderFor(features);
    private readonly MessageWriter _writer = new(features);

    /// <param name="records">The feedback.</param>
    /// <param name="hasModel">
    /// Before the first model an unreadable record counts as an empty one: its worker waits for a model to reject it
    /// by.
    /// </param>
    /// <param name="candidates">Counts the numeric fields that are no features.</param>
    public RecordBatch Of(List<FeedbackMessage> records, bool hasModel, FeatureCandidates? candidates = null)
    {
        var batch =
            new RecordBatch(features.Count, context.Stream.Uncertainty,
                records.Count)
            { Tag = records, Origin = OriginOf };
        foreach (var record in records)
        {
            var message = _reader.Read(record.Payload, batch.Add());
            foreach (var (name, _) in message.UnknownFields ?? [])
            {
                candidates?.Count(name);
            }

            // Runs that do not meet count as different units.
            var stamp = message.StampOr(record.Unit);
            batch.Stamps[batch.Count - 1] = stamp with { Unit = unchecked(stamp.Unit + record.Run) };
            if (message.Error is not null && hasModel)
            {
                batch.Reject(batch.Count - 1);
            }
        }

        return batch;
    }

    public ParsedMessage Read(FeedbackMessage record) => _reader.Read(record.Payload, new double[features.Count]);

    /// <summary>A record as a change of the model names it: with no unit, and by its offset if it has no id.</summary>
    public RecordName NameOf(FeedbackMessage record, long number)
    {
        var name = _reader.NameOf(Read(record));
        var offset = record.HasSource ? record.Input.Offset.Value.ToString(CultureInfo.InvariantCulture) : null;
        return new(name.Id ?? offset, null, name.Time) { Number = number };
    }

    /// <summary>Whether the worker, who knew the unit's past, found the record to fit.</summary>
    public static bool Fitted(RecordBatch batch, int index) =>
        !RecordsOf(batch)[index].Has(FeedbackReasons.Outlier | FeedbackReasons.Waiting);

    /// <summary>A worker may have called a record an outlier just before the model that places it arrived.</summary>
    public void ReviseStaleOutliers(RecordBatch answered)
    {
        var records = RecordsOf(answered);
        for (var index = 0; index < answered.Count; index++)
        {
            if (answered.Placements[index].Status == RecordStatus.Assigned
                && records[index].Has(FeedbackReasons.Outlier))
            {
                Revise(records[index], answered, index);
            }
        }
    }

    /// <param name="answered">The one record that a new model has placed.</param>
    /// <param name="origin">What the engine kept of its feedback.</param>
    public void ReviseQueuedOutlier(RecordBatch answered, byte[]? origin)
    {
        if (FeedbackMessage.Read(origin) is { } record)
        {
            Revise(record, answered, 0);
        }
    }

    private static List<FeedbackMessage> RecordsOf(RecordBatch batch) => (List<FeedbackMessage>)batch.Tag!;

    private byte[]? OriginOf(RecordBatch batch, int index)
    {
        var record = RecordsOf(batch)[index];
        var fits = record.Payload.Length <= MostOriginBytes / context.Stream.OutlierQueueCapacity;
        return fits && record.Has(FeedbackReasons.Revisable) ? record.ToBytes() : null;
    }

    private void Revise(FeedbackMessage record, RecordBatch answered, int index)
    {
        if (record.Has(FeedbackReasons.Revisable) && Read(record) is { Error: null } message)
        {
            var result = _writer.WriteResult(
                message, answered, index, OutgoingFactory.SourceOf(record.Input), ResultFields.SecondResult);
            revised(new(record, result, features.Names));
        }
    }
}
