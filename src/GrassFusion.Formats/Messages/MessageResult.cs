namespace GrassFusion.Formats.Messages;

/// <summary>The answer for one message, ready to be written.</summary>
internal readonly ref struct MessageResult
{
    public required ParsedMessage Message { get; init; }

    /// <summary>Stands in for the id of a record that has none.</summary>
    public required long Number { get; init; }

    public required Placement Placement { get; init; }

    public required long ModelVersion { get; init; }

    public required ReadOnlySpan<double> Values { get; init; }

    /// <summary>The record as it came, which tells fills from observed values.</summary>
    public ReadOnlySpan<double> Observed { get; init; }

    /// <summary>Empty unless uncertainty was asked for.</summary>
    public ReadOnlySpan<double> Deviations { get; init; }

    /// <summary>Empty unless an explanation was asked for.</summary>
    public ReadOnlySpan<double> Expected { get; init; }

    public int Revision { get; init; }

    public MessageSource? Source { get; init; }

    /// <summary>
    /// The answer that a batch holds at an index. Without an id, a record from a log goes by its offset and any other
    /// by its number.
    /// </summary>
    public static MessageResult Of(
        in ParsedMessage message, RecordBatch batch, int index, MessageSource? source = null, int revision = 0) => new()
        {
            Message = message,
            Number = source?.Offset ?? batch.FirstNumber + index,
            Placement = batch.Placements[index],
            ModelVersion = batch.ModelVersions[index],
            Values = AsWideAs(message, batch.FilledRecord(index)),
            Observed = AsWideAs(message, batch.Record(index)),
            Deviations = AsWideAs(message, batch.DeviationsOf(index)),
            Expected = AsWideAs(message, batch.ExplainedOf(index)),
            Revision = revision,
            Source = source,
        };

    /// <summary>Whoever sends by position reads by position, and expects no features that joined later.</summary>
    private static ReadOnlySpan<double> AsWideAs(in ParsedMessage message, ReadOnlySpan<double> numbers) =>
        message.Width > 0 && message.Width < numbers.Length ? numbers[..message.Width] : numbers;
}
