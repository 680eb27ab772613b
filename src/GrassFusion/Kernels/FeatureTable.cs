using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>
/// For each feature: some <i>constant</i> terms, some <i>linear</i> terms and one <i>square</i> term. A record
/// touches only the features that it observes, with the factors 1, x and x². Projection gathers such sums from
/// a table, and learning scatters them into one.
/// </summary>
/// <remarks>
/// Terms are cut into tiles of eight vectors, which fill the registers and hide the latency of an addition.
/// One tile serves up to rank 5 on a 256-bit processor, and for 100 features it stays in the first-level cache.
/// </remarks>
internal sealed partial class FeatureTable
{
    private const int ConstantVectors = 6;
    private const int LinearVectors = 2;
    private const int TileVectors = ConstantVectors + LinearVectors;

    private AlignedMemory _storage;
    private double[] _squares = [];
    private int _tiles;
    private int _linearTiles;

    public int Features { get; private set; }

    /// <summary>The length of a buffer for the constant terms: whole tiles.</summary>
    public int ConstantLength => _tiles * ConstantWidth;

    /// <summary>The length of a buffer for the linear terms: whole tiles.</summary>
    public int LinearLength => _tiles * LinearWidth;

    public Span<double> Squares => _squares.AsSpan(0, Features);

    private static int ConstantWidth => ConstantVectors * Vector<double>.Count;

    private static int LinearWidth => LinearVectors * Vector<double>.Count;

    private static int TileWidth => TileVectors * Vector<double>.Count;

    private Span<double> Terms => _storage.Span[..(_tiles * Features * TileWidth)];

    /// <summary>Gives the table a shape and zeroes it, keeping its memory where that is enough.</summary>
    public void Reset(int features, int constantTerms, int linearTerms)
    {
        Features = features;
        _linearTiles = (linearTerms + LinearWidth - 1) / LinearWidth;
        _tiles = Math.Max((constantTerms + ConstantWidth - 1) / ConstantWidth, _linearTiles);
        int length = checked(_tiles * features * TileWidth);
        if (_storage.Length < length)
        {
            _storage = new AlignedMemory(length);
        }

        if (_squares.Length < features)
        {
            _squares = new double[features];
        }

        if (_totals.Length < ConstantLength)
        {
            _totals = new double[ConstantLength];
        }

        Array.Clear(_totals);
        Terms.Clear();
        Squares.Clear();
    }

    public FeatureColumn Constant(int term) => Column(term / ConstantWidth, term % ConstantWidth);

    public FeatureColumn Linear(int term) => Column(term / LinearWidth, ConstantWidth + (term % LinearWidth));

    /// <summary>
    /// Sums the terms over a record's features, which must be below <see cref="Features"/>, and returns the square
    /// term's sum.
    /// </summary>
    public double Gather(
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, Span<double> constant, Span<double> linear)
    {
        ref Vector<double> tile = ref FirstVector(Terms);
        ref Vector<double> c = ref FirstVector(constant[..ConstantLength]);
        ref Vector<double> l = ref FirstVector(linear[..LinearLength]);
        ref double squares = ref MemoryMarshal.GetArrayDataReference(_squares);
        ref int firstFeature = ref MemoryMarshal.GetReference(features);
        ref double firstValue = ref MemoryMarshal.GetReference(values[..features.Length]);
        nuint count = (uint)features.Length;
        Vector<double> square = default;
        for (int t = 0; t < _tiles; t++)
        {
            Vector<double> c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default,
                l0 = default, l1 = default;
            square = default;
            for (nuint i = 0; i < count; i++)
            {
                nuint feature = (uint)Unsafe.Add(ref firstFeature, i);
                ref Vector<double> row = ref Unsafe.Add(ref tile, feature * TileVectors);
                var x = new Vector<double>(Unsafe.Add(ref firstValue, i));
                c0 += row;
                c1 += Unsafe.Add(ref row, 1);
                c2 += Unsafe.Add(ref row, 2);
                c3 += Unsafe.Add(ref row, 3);
                c4 += Unsafe.Add(ref row, 4);
                c5 += Unsafe.Add(ref row, 5);
                l0 = LaneMath.MultiplyAdd(x, Unsafe.Add(ref row, 6), l0);
                l1 = LaneMath.MultiplyAdd(x, Unsafe.Add(ref row, 7), l1);
                square = LaneMath.MultiplyAdd(x * x, new Vector<double>(Unsafe.Add(ref squares, feature)), square);
            }

            c = c0;
            Unsafe.Add(ref c, 1) = c1;
            Unsafe.Add(ref c, 2) = c2;
            Unsafe.Add(ref c, 3) = c3;
            Unsafe.Add(ref c, 4) = c4;
            Unsafe.Add(ref c, 5) = c5;
            l = l0;
            Unsafe.Add(ref l, 1) = l1;
            c = ref Unsafe.Add(ref c, ConstantVectors);
            l = ref Unsafe.Add(ref l, LinearVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }

        return square.ToScalar();
    }

    /// <summary>
    /// Adds the given terms to each of a record's features, which must be below <see cref="Features"/>.
    /// </summary>
    public void Scatter(
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, Span<double> constant, Span<double> linear,
        double square)
    {
        ref Vector<double> tile = ref FirstVector(Terms);
        ref Vector<double> c = ref FirstVector(constant[..ConstantLength]);
        ref Vector<double> l = ref FirstVector(linear[..LinearLength]);
        values = values[..features.Length];
        Span<double> squares = Squares;
        for (int i = 0; i < features.Length; i++)
        {
            squares[features[i]] += square * values[i] * values[i];
        }

        for (int t = 0; t < _tiles; t++)
        {
            Vector<double> c0 = c, c1 = Unsafe.Add(ref c, 1), c2 = Unsafe.Add(ref c, 2), c3 = Unsafe.Add(ref c, 3);
            Vector<double> c4 = Unsafe.Add(ref c, 4), c5 = Unsafe.Add(ref c, 5), l0 = l, l1 = Unsafe.Add(ref l, 1);
            for (int i = 0; i < features.Length; i++)
            {
                ref Vector<double> row = ref Unsafe.Add(ref tile, (nuint)(uint)features[i] * TileVectors);
                var x = new Vector<double>(values[i]);
                row += c0;
                Unsafe.Add(ref row, 1) += c1;
                Unsafe.Add(ref row, 2) += c2;
                Unsafe.Add(ref row, 3) += c3;
                Unsafe.Add(ref row, 4) += c4;
                Unsafe.Add(ref row, 5) += c5;
                Unsafe.Add(ref row, 6) = LaneMath.MultiplyAdd(x, l0, Unsafe.Add(ref row, 6));
                Unsafe.Add(ref row, 7) = LaneMath.MultiplyAdd(x, l1, Unsafe.Add(ref row, 7));
            }

            c = ref Unsafe.Add(ref c, ConstantVectors);
            l = ref Unsafe.Add(ref l, LinearVectors);
            tile = ref Unsafe.Add(ref tile, Features * TileVectors);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<double> FirstVector(Span<double> values) =>
        ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(values));

    private FeatureColumn Column(int tile, int slot) => new(Terms[((tile * Features * TileWidth) + slot)..]);

    /// <summary>One term, by feature.</summary>
    internal readonly ref struct FeatureColumn(Span<double> terms)
    {
        private readonly Span<double> _terms = terms;

        public ref double this[int feature] => ref _terms[feature * TileWidth];
    }
}
