using GrassFusion.Assignment;

namespace GrassFusion.Streaming.Stages;

/// <summary>
/// Records on their way through the engine, with room for their answers. It grows as records are added, and can be
/// cleared and used again. It is the engine's from when it is given until it comes back answered.
/// The arrays may be longer than <see cref="Count"/> records.
/// </summary>
internal sealed class RecordBatch(int features, bool uncertainty, int capacity = 1)
{
    /// <summary>The model version of a record that no model answered.</summary>
    public const long NoModel = 0;

    private bool[] _rejected = new bool[capacity];

    public int Features { get; } = features;

    public bool HasDeviations { get; } = uncertainty;

    public int Count { get; private set; }

    /// <summary>Row-major, in the model's feature order, with NaN for a gap.</summary>
    public double[] Values { get; private set; } = new double[checked(capacity * features)];

    public double[] Filled { get; private set; } = new double[capacity * features];

    /// <summary>Empty unless the batch was made with uncertainty.</summary>
    public double[] Deviations { get; private set; } = uncertainty ? new double[capacity * features] : [];

    public Placement[] Placements { get; private set; } = new Placement[capacity];

    /// <summary><see cref="NoModel"/> for a rejected record.</summary>
    public long[] ModelVersions { get; private set; } = new long[capacity];

    /// <summary>The first record's number in the stream, set by the engine. Numbers start at 1, count rejected records and go on across restarts.</summary>
    public long FirstNumber { get; set; }

    /// <summary>
    /// Asked, for outliers only, for the bytes that the feed needs to write a revision of the record at that index.
    /// They are kept in checkpoints. Without them the record gets no revision.
    /// </summary>
    public Func<RecordBatch, int, byte[]?>? Origin { get; set; }

    /// <summary>The owner's own data about these records. <see cref="Clear"/> leaves it and <see cref="Origin"/> alone.</summary>
    public object? Tag { get; set; }

    /// <summary>Adds a record and returns its values, all of which the caller must write before adding another.</summary>
    public Span<double> Add()
    {
        if (Count == _rejected.Length)
        {
            Grow(Math.Max(1, 2 * Count));
        }

        _rejected[Count] = false;
        return Record(Count++);
    }

    public void Add(ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Features);
        values.CopyTo(Add());
    }

    /// <summary>Marks a record that was added and then turned out to be unreadable.</summary>
    public void Reject(int index)
    {
        _rejected[index] = true;
        Record(index).Fill(double.NaN);
    }

    public bool IsRejected(int index) => _rejected[index];

    public Span<double> Record(int index) => Values.AsSpan(index * Features, Features);

    public Span<double> FilledRecord(int index) => Filled.AsSpan(index * Features, Features);

    public Span<double> DeviationsOf(int index) => HasDeviations ? Deviations.AsSpan(index * Features, Features) : [];

    /// <summary>The answer when there is no model to ask: no cluster and no fill.</summary>
    public void LeaveUnanswered(int start, int end)
    {
        for (var index = start; index < end; index++)
        {
            Placements[index] = IsRejected(index) ? Placement.Rejected : Placement.Insufficient;
            ModelVersions[index] = NoModel;
            Filler.LeaveEmpty(Record(index), FilledRecord(index), DeviationsOf(index));
        }
    }

    public void Clear() => Count = 0;

    private void Grow(int records)
    {
        var cells = checked(records * Features);
        Array.Resize(ref _rejected, records);
        var values = Values;
        Array.Resize(ref values, cells);
        Values = values;
        Filled = new double[cells];
        Deviations = HasDeviations ? new double[cells] : [];
        Placements = new Placement[records];
        ModelVersions = new long[records];
    }
}
