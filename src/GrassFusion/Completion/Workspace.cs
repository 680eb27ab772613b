using System.Runtime.CompilerServices;
using GrassFusion.Kernels;

namespace GrassFusion.Completion;

/// <summary>A thread's scratch memory for fitting, so that thousands of short steps allocate no tables.</summary>
internal sealed class Workspace
{
    [ThreadStatic]
    private static Workspace? _current;

    private int[] _rows = [];

    public static Workspace Current => _current ??= new Workspace();

    public FeatureTable Table { get; } = new();

    public FeatureTable Sums { get; } = new();

    public Projector Projector { get; } = new();

    /// <summary>Readies <see cref="Projector"/> for a subspace, and for dense records or sparse ones.</summary>
    public Projector ProjectorFor(Subspace subspace, bool areDense)
    {
        subspace.Tabulate(Table);
        if (areDense)
        {
            Table.SumFeatures();
        }

        Projector.Begin(Table, subspace.Rank);
        return Projector;
    }

    /// <summary>The records whose weight exceeds <paramref name="threshold"/>, valid until the next call.</summary>
    public ReadOnlySpan<int> RecordsAbove(ReadOnlySpan<double> weights, double threshold)
    {
        if (_rows.Length < weights.Length)
        {
            _rows = new int[weights.Length];
        }

        var (rows, count) = (_rows, 0);
        for (int i = 0; i < weights.Length; i++)
        {
            // Which records pass is unpredictable, so nothing branches on it.
            rows[count] = i;
            count += Unsafe.BitCast<bool, byte>(weights[i] > threshold);
        }

        return _rows.AsSpan(0, count);
    }
}
