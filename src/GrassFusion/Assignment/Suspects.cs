using GrassFusion.Assignment;

namespace GrassFusion.Feeds;

/// <summary>The features to blame for an outlier, worst first. The default has none.</summary>
public readonly record struct Suspects
{
    internal const int Most = 3;

    private const int Bits = 16;

    /// <summary>Each feature's place plus one, and the fault above them, so that a placement stays small.</summary>
    private readonly ulong _packed;

    private Suspects(ulong packed) => _packed = packed;

    /// <summary>How many there are, from none to three.</summary>
    public int Count => this[0] < 0 ? 0 : this[1] < 0 ? 1 : this[2] < 0 ? 2 : Most;

    internal Fault Fault => (Fault)(_packed >> (Most * Bits));

    /// <summary>How many of them count as gaps: all, or none.</summary>
    internal int Broken => Fault == Fault.BrokenSensor ? Count : 0;

    /// <summary>A feature's place, or -1 beyond the last.</summary>
    public int this[int rank] => (ushort)(_packed >> (rank * Bits)) - 1;

    internal bool Contains(int feature) => this[0] == feature || this[1] == feature || this[2] == feature;

    /// <summary>With one more, if there is room.</summary>
    public Suspects And(int feature) =>
        Count == Most || Contains(feature) ? this : new(_packed | ((ulong)(feature + 1) << (Count * Bits)));

    internal Suspects And(Suspects others)
    {
        Suspects all = this;
        for (int rank = 0; rank < others.Count; rank++)
        {
            all = all.And(others[rank]);
        }

        return all;
    }

    /// <summary>With one more, which goes first if its score is the worst so far, and the new worst score.</summary>
    internal (Suspects Suspects, double Worst) AndByScore(int feature, double score, double worst) =>
        score > worst ? (default(Suspects).And(feature).And(this), score) : (And(feature), worst);

    internal Suspects For(Fault fault) =>
        new((_packed & ((1UL << (Most * Bits)) - 1)) | ((ulong)fault << (Most * Bits)));

    /// <summary>Makes gaps of the broken ones.</summary>
    internal void Hide(Span<double> record)
    {
        for (int rank = 0; rank < Broken; rank++)
        {
            record[this[rank]] = double.NaN;
        }
    }

    /// <summary>Their names among these features.</summary>
    public string[] Names(IReadOnlyList<string> features)
    {
        string[] names = Count == 0 ? [] : new string[Count];
        for (int rank = 0; rank < names.Length; rank++)
        {
            names[rank] = features[this[rank]];
        }

        return names;
    }
}
