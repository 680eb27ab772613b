using GrassFusion.Assignment;

namespace GrassFusion.Feeds;

/// <summary>
/// Records on their way through the pipeline, with room for their answers. It grows as records are added, which ends
/// the life of its spans, and can be cleared and used again. A batch that is given to an engine is the engine's until
/// it comes back answered.
/// </summary>
public sealed class RecordBatch
{
    /// <summary>The model version of a record that no model answered.</summary>
    public const long NoModel = 0;

    private long[] _modelVersions;

    /// <summary>An empty batch.</summary>
    /// <param name="features">The number of values in a record.</param>
    /// <param name="uncertainty">Whether each fill gets a standard deviation.</param>
    /// <param name="capacity">The number of records that it has room for at first.</param>
    public RecordBatch(int features, bool uncertainty, int capacity = 1)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(features);
        ArgumentOutOfRangeException.ThrowIfNegative(capacity);
        (Table, _modelVersions) = (new(features, uncertainty, capacity), new long[capacity]);
    }

    /// <summary>The number of values in a record.</summary>
    public int Features => Table.Features;

    /// <summary>The number of records.</summary>
    public int Count => Table.Count;

    /// <summary>
    /// The first record's number in the stream, which an engine sets. Numbers start at 1, count rejected records and
    /// go on across restarts.
    /// </summary>
    public long FirstNumber { get; set; }

    /// <summary>
    /// Asked, for outliers only, for the bytes that the feed needs to write a revision of the record at that index.
    /// They are kept in checkpoints. Without them the record gets no revision.
    /// </summary>
    public Func<RecordBatch, int, byte[]?>? Origin { get; set; }

    /// <summary>The owner's own data about these records. Clearing leaves it and <see cref="Origin"/> alone.</summary>
    public object? Tag { get; set; }

    /// <summary>All records, one after another, in the model's order of features and with NaN for a gap.</summary>
    public Span<double> Values => Table.Values.AsSpan(0, Count * Features);

    /// <summary>The same with their gaps filled, once they are answered.</summary>
    public Span<double> Filled => Table.Filled.AsSpan(0, Count * Features);

    /// <summary>Each record's unit and time.</summary>
    public Span<Stamp> Stamps => Table.Stamps.AsSpan(0, Count);

    /// <summary>Each record's cluster and status, once it is answered.</summary>
    public Span<Placement> Placements => Table.Placements.AsSpan(0, Count);

    /// <summary>The version of the model that answered each record, or <see cref="NoModel"/>.</summary>
    public Span<long> ModelVersions => _modelVersions.AsSpan(0, Count);

    /// <summary>Whether it has room for the values of <see cref="ExplainedOf"/>.</summary>
    public bool IsExplained => Table.IsExplained;

    /// <summary>The same records, with the stages' working space.</summary>
    internal AnswerTable Table { get; }

    /// <summary>
    /// Adds a record without a unit or a time, and returns its values, all of which the caller must write.
    /// </summary>
    public Span<double> Add()
    {
        var values = Table.Add();
        if (_modelVersions.Length < Count)
        {
            _modelVersions = new long[Table.Placements.Length];
        }

        return values;
    }

    /// <summary>Adds a copy of a record, which has a value or NaN for each feature.</summary>
    public void Add(ReadOnlySpan<double> values) => Add(values, Stamp.None);

    /// <summary>The same, with its unit and its time.</summary>
    public void Add(ReadOnlySpan<double> values, Stamp stamp)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Features);
        values.CopyTo(Add());
        Stamps[^1] = stamp;
    }

    /// <summary>Marks a record that turned out to be unreadable. It keeps its place, and loses its values.</summary>
    public void Reject(int index) => Table.Reject(Checked(index));

    /// <summary>Whether the record was given to <see cref="Reject"/>.</summary>
    public bool IsRejected(int index) => Table.IsRejected(Checked(index));

    /// <summary>One record of <see cref="Values"/>.</summary>
    public Span<double> Record(int index) => Table.Record(Checked(index));

    /// <summary>One record of <see cref="Filled"/>.</summary>
    public Span<double> FilledRecord(int index) => Table.FilledRecord(Checked(index));

    /// <summary>The standard deviations of a record's fills. Empty unless the batch has uncertainty.</summary>
    public Span<double> DeviationsOf(int index) => Table.DeviationsOf(Checked(index));

    /// <summary>
    /// What the other features and the past say that each of a record's values should be. Empty unless
    /// <see cref="IsExplained"/>.
    /// </summary>
    public Span<double> ExplainedOf(int index) => Table.ExplainedOf(Checked(index));

    /// <summary>
    /// Makes room for <see cref="ExplainedOf"/> of the records so far, for a feed that writes answers itself.
    /// </summary>
    public void ReserveExplained() => Table.ReserveExplained();

    /// <summary>
    /// Gives the records from <paramref name="start"/> up to <paramref name="end"/> the answer for when there is no
    /// model to ask: no cluster and no fill.
    /// </summary>
    public void LeaveUnanswered(int start, int end)
    {
        for (var index = start; index < end; index++)
        {
            Placements[index] = IsRejected(index) ? Placement.Rejected : Placement.Insufficient;
            ModelVersions[index] = NoModel;
            Filler.LeaveEmpty(Record(index), FilledRecord(index), DeviationsOf(index));
        }
    }

    /// <summary>Removes the records, and keeps their room.</summary>
    public void Clear() => Table.Clear();

    private int Checked(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
        return index;
    }
}
