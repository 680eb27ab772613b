using System.Runtime.InteropServices;
using GrassFusion.Kinds;

namespace GrassFusion.Assignment;

/// <summary>
/// Records with room for their answers, which the stages fill in turn. It grows as records are added, and can be
/// cleared and used again. The arrays may be longer than <see cref="Count"/> records.
/// </summary>
internal sealed class AnswerTable(int features, bool uncertainty, int capacity = 1)
{
    private bool[] _rejected = new bool[capacity];
    private double[]? _mapped;
    private double[] _ownDeviations = [];

    public int Features { get; } = features;

    public bool HasDeviations { get; } = uncertainty;

    public int Count { get; private set; }

    /// <summary>Row-major, in the model's feature order, with NaN for a gap.</summary>
    public double[] Values { get; private set; } = new double[checked(capacity * features)];

    /// <summary>The values on the model's scale, which are the same array unless it transforms some.</summary>
    public double[] Mapped => _mapped ?? Values;

    /// <summary>Unmapping needs deviations, whether or not they were asked for.</summary>
    public double[] WorkingDeviations => HasDeviations || _mapped is null ? Deviations : _ownDeviations;

    public Stamp[] Stamps { get; private set; } = new Stamp[capacity];

    public double[] Filled { get; private set; } = new double[capacity * features];

    /// <summary>Empty unless the table was made with uncertainty.</summary>
    public double[] Deviations { get; private set; } = uncertainty ? new double[capacity * features] : [];

    public Placement[] Placements { get; private set; } = new Placement[capacity];

    /// <summary>In an ordered stream, what the subspaces say of each record alone. Time then has its say.</summary>
    public Placement[] Projected { get; private set; } = [];

    /// <summary>With <see cref="Projected"/>: each cell as the subspaces would have it, observed or not.</summary>
    public double[] Expected { get; private set; } = [];

    /// <summary>With <see cref="Projected"/>: the standard deviation of each gap's expected value.</summary>
    public double[] ExpectedDeviations { get; private set; } = [];

    /// <summary>
    /// Empty unless it was asked for: what the other features and the past say that each cell should read.
    /// </summary>
    public double[] Explained { get; private set; } = [];

    public bool IsExplained => Explained.Length > 0;

    /// <summary>
    /// Adds a record and returns its values, all of which the caller must write before adding another.
    /// </summary>
    public Span<double> Add()
    {
        if (Count == _rejected.Length)
        {
            Grow(Math.Max(1, 2 * Count));
        }

        (_rejected[Count], Stamps[Count]) = (false, Stamp.None);
        return Record(Count++);
    }

    public void Add(ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Features);
        values.CopyTo(Add());
    }

    public void Add(ReadOnlySpan<double> values, Stamp stamp)
    {
        Add(values);
        Stamps[Count - 1] = stamp;
    }

    /// <summary>Marks a record that was added and then turned out to be unreadable.</summary>
    public void Reject(int index)
    {
        _rejected[index] = true;
        Record(index).Fill(double.NaN);
    }

    public bool IsRejected(int index) => _rejected[index];

    public Span<double> Record(int index) => Values.AsSpan(index * Features, Features);

    public Span<double> MappedRecord(int index) => Mapped.AsSpan(index * Features, Features);

    public Span<double> WorkingDeviationsOf(int index) =>
        WorkingDeviations is [_, ..] all ? all.AsSpan(index * Features, Features) : [];

    public Span<double> FilledRecord(int index) => Filled.AsSpan(index * Features, Features);

    public Span<double> DeviationsOf(int index) => HasDeviations ? Deviations.AsSpan(index * Features, Features) : [];

    public Span<double> ExpectedOf(int index) => Expected.AsSpan(index * Features, Features);

    public Span<double> ExpectedDeviationsOf(int index) => ExpectedDeviations.AsSpan(index * Features, Features);

    public Span<double> ExplainedOf(int index) => IsExplained ? Explained.AsSpan(index * Features, Features) : [];

    public void ReserveExplained() =>
        Explained = Explained.Length == Values.Length ? Explained : new double[Values.Length];

    /// <summary>
    /// Makes room for <see cref="Projected"/> and its kin, which a stream without order never pays for.
    /// </summary>
    public void ReserveProjections()
    {
        if (Projected.Length != Placements.Length)
        {
            Projected = new Placement[Placements.Length];
            (Expected, ExpectedDeviations) = (new double[Values.Length], new double[Values.Length]);
        }
    }

    /// <summary>Gives <see cref="Mapped"/> an array of its own, or takes it away.</summary>
    public void ReserveMapped(bool isNeeded)
    {
        if (!isNeeded || _mapped?.Length != Values.Length)
        {
            _mapped = isNeeded ? new double[Values.Length] : null;
            _ownDeviations = isNeeded && !HasDeviations ? new double[Values.Length] : [];
        }
    }

    /// <summary>Maps the values themselves, for a table that is only learnt from.</summary>
    public void MapInPlace(FeatureForms forms)
    {
        var units = new Dictionary<ulong, double[]?>();
        for (int index = 0; index < Count && !forms.IsIdentity; index++)
        {
            ref double[]? readings = ref CollectionsMarshal.GetValueRefOrAddDefault(units, Stamps[index].Unit, out _);
            forms.Map(Record(index), Stamps[index].Time, forms.Open(ref readings));
        }
    }

    /// <summary>The last records with their stamps, as a table of their own.</summary>
    public AnswerTable Last(int count)
    {
        var last = new AnswerTable(Features, uncertainty: false, count);
        for (int index = Count - count; index < Count; index++)
        {
            last.Add(Record(index), Stamps[index]);
        }

        return last;
    }

    public void RemoveLast() => Count--;

    public void Clear() => Count = 0;

    private void Grow(int records)
    {
        var (cells, values, stamps) = (checked(records * Features), Values, Stamps);
        Array.Resize(ref _rejected, records);
        Array.Resize(ref values, cells);
        Array.Resize(ref stamps, records);
        (Values, Stamps, Placements) = (values, stamps, new Placement[records]);
        (Filled, Deviations) = (new double[cells], HasDeviations ? new double[cells] : []);
    }
}
