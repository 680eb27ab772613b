using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Kernels;

/// <summary>
/// Projects records on one subspace, a record in each vector lane: <see cref="Begin"/>, load the lanes,
/// <see cref="Solve"/>, and read the results. The symbols are those of docs/method.md.
/// </summary>
/// <remarks>
/// The table holds, for each feature and over its noise variance: (wwᵀ + C) packed and then the log of that
/// variance as constant terms, w as linear terms, and 1 as the square term. The last entry of w is the offset.
/// </remarks>
internal sealed class Projector
{
    private Vector<double>[] _system = new Vector<double>[1];
    private double[] _constant = [];
    private double[] _linear = [];
    private FeatureTable _table = new();
    private int _rank;
    private int _moments;

    /// <summary>The squared Mahalanobis distance: about χ², with a degree of freedom for each observed value.</summary>
    public Vector<double> Misfit { get; private set; }

    /// <summary>The log determinant of the covariance of the observed values.</summary>
    public Vector<double> LogVolume { get; private set; }

    /// <summary>θ, after <see cref="SolveCoefficients"/>.</summary>
    public Span<Vector<double>> Coefficients => _system.AsSpan(Packed.Size(_rank), _rank);

    /// <summary>The packed covariance of θ, after <see cref="SolveCovariance"/>.</summary>
    public Span<Vector<double>> Covariance => _system.AsSpan(0, Packed.Size(_rank));

    public void Begin(FeatureTable table, int rank)
    {
        (_table, _rank, _moments) = (table, rank, Packed.Size(rank + 1));
        if (_system.Length <= _moments || _constant.Length < table.ConstantLength)
        {
            _system = new Vector<double>[Math.Max(_system.Length, _moments + 1)];
            _constant = new double[Math.Max(_constant.Length, table.ConstantLength)];
            _linear = new double[Math.Max(_linear.Length, table.LinearLength)];
        }
    }

    public void Load(int lane, ReadOnlySpan<int> features, ReadOnlySpan<double> values) =>
        LoadSums(lane, _constant, _linear, _table.Gather(features, values, _constant, _linear));

    /// <summary>For a table whose features have been summed. The gaps are all the other features.</summary>
    public void Load(int lane, ReadOnlySpan<int> features, ReadOnlySpan<double> values, ReadOnlySpan<int> gaps) =>
        LoadSums(lane, _constant, _linear, _table.GatherByGaps(features, values, gaps, _constant, _linear));

    /// <summary>Loads a record by its sums of the table's terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LoadSums(int lane, ReadOnlySpan<double> constant, ReadOnlySpan<double> linear, double square)
    {
        int lanes = LaneCholesky.Lanes, rank = _rank, inner = Packed.Size(rank);
        ref double target = ref MemoryMarshal.Cast<Vector<double>, double>(
            _system.AsSpan(0, _moments + 1))[..lanes][lane];
        ref double sum = ref MemoryMarshal.GetReference(constant[..(_moments + 1)]);
        ref double cross = ref MemoryMarshal.GetReference(linear[..(rank + 1)]);
        for (nint p = 0; p < inner; p++)
        {
            Unsafe.Add(ref target, p * lanes) = Unsafe.Add(ref sum, p);
        }

        // The last row of H becomes b, and its corner the misfit of the offset alone. The log of the noise follows it.
        target = ref Unsafe.Add(ref target, inner * lanes);
        sum = ref Unsafe.Add(ref sum, inner);
        for (nint a = 0; a < rank; a++)
        {
            Unsafe.Add(ref target, a * lanes) = Unsafe.Add(ref cross, a) - Unsafe.Add(ref sum, a);
        }

        Unsafe.Add(ref target, rank * lanes) = Unsafe.Add(ref sum, rank) + (square - (2 * Unsafe.Add(ref cross, rank)));
        Unsafe.Add(ref target, (rank + 1) * lanes) = Unsafe.Add(ref sum, rank + 1);
    }

    /// <summary>Solves the first <paramref name="lanes"/> lanes.</summary>
    public void Solve(int lanes)
    {
        Span<Vector<double>> system = _system.AsSpan(0, _moments + 1);
        if (lanes < LaneCholesky.Lanes)
        {
            // Leftovers in the idle lanes would decay into slow subnormal numbers.
            Vector<long> used = Vector.LessThan(Vector<double>.Indices, new Vector<double>(lanes));
            foreach (ref Vector<double> entry in system)
            {
                entry &= Vector.AsVectorDouble(used);
            }
        }

        for (int a = 0; a < _rank; a++)
        {
            system[Packed.Size(a) + a] += Vector<double>.One;
        }

        LogVolume = LaneCholesky.Factor(system, _rank, leastPivot: 1) + system[_moments];
        Misfit = LaneMath.AtLeast(
            system[_moments - 1] - LaneCholesky.SolveLower(system, Coefficients), Vector<double>.Zero);
    }

    public void SolveCoefficients() => LaneCholesky.SolveUpper(_system, Coefficients);

    /// <summary>Call it after <see cref="SolveCoefficients"/>, whose factor it consumes.</summary>
    public void SolveCovariance() => LaneCholesky.Invert(_system, _rank);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyCoefficients(int lane, Span<double> destination) =>
        LaneMath.CopyLane(Coefficients, lane, destination);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyCovariance(int lane, Span<double> destination) =>
        LaneMath.CopyLane(Covariance, lane, destination);
}
