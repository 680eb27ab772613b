using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// The implicit QL iteration on a tridiagonal matrix. It logs its rotations and replays them backwards on the wanted
/// eigenvectors only, which is as cheap as inverse iteration and has none of its trouble with repeated eigenvalues.
/// </summary>
internal sealed class QlIteration : IDisposable
{
    // Two or three sweeps find an eigenvalue. The limit only ends the loop on input that is not finite.
    private const int MostSweeps = 50;
    private const double Precision = 2.3e-16;

    private readonly int _size;
    private readonly List<int> _sweepBounds = [];
    private double[] _rotations;
    private int _logged;

    /// <summary>Overwrites the diagonal with the eigenvalues, in no order, and destroys the off-diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QlIteration(double[] diagonal, double[] offDiagonal)
    {
        _size = diagonal.Length;
        _rotations = ArrayPool<double>.Shared.Rent(2 * _size * _size);
        double negligible = Precision * (Vectors.LargestMagnitude(diagonal) + Vectors.LargestMagnitude(offDiagonal));
        for (int low = 0; low < _size; low++)
        {
            for (int sweep = 0; sweep < MostSweeps; sweep++)
            {
                int high = low;
                while (high < _size - 1 && Math.Abs(offDiagonal[high]) > negligible)
                {
                    high++;
                }

                if (high == low)
                {
                    break;
                }

                Sweep(diagonal, offDiagonal, low, high);
            }
        }
    }

    /// <summary>The eigenvectors of the eigenvalues at these places on the diagonal, one a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix Eigenvectors(int[] places)
    {
        int lanes = Vector<double>.Count, width = (places.Length + lanes - 1) / lanes;
        var work = new Matrix(_size, width * lanes);
        for (int k = 0; k < places.Length; k++)
        {
            work[places[k], k] = 1;
        }

        Span<Vector<double>> cells = MemoryMarshal.Cast<double, Vector<double>>(work.Data.AsSpan());
        for (int sweep = _sweepBounds.Count - 2, at = _logged - 2; sweep >= 0; sweep -= 2)
        {
            for (int i = _sweepBounds[sweep], high = _sweepBounds[sweep + 1]; i < high; i++, at -= 2)
            {
                Vector<double> cos = new(_rotations[at]), sin = new(_rotations[at + 1]);
                Span<Vector<double>> upper = cells.Slice(i * width, width), lower = cells.Slice((i + 1) * width, width);
                for (int k = 0; k < upper.Length; k++)
                {
                    Vector<double> x = upper[k], y = lower[k];
                    upper[k] = LaneMath.MultiplyAdd(cos, x, sin * y);
                    lower[k] = (cos * y) - (sin * x);
                }
            }
        }

        return new Matrix(
            places.Length, _size, MatrixProducts.Transpose(work).Data.AsSpan(0, places.Length * _size).ToArray());
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_rotations);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(double[] d, double[] e, int low, int high)
    {
        Reserve(2 * (high - low));

        // Wilkinson's shift: the eigenvalue of the leading 2 × 2 block that is nearer its corner.
        double half = (d[low + 1] - d[low]) / (2 * e[low]);
        double pivot = d[high] - d[low] + (e[low] / (half + Math.CopySign(Math.Sqrt((half * half) + 1), half)));
        double sin = 1, cos = 1, moved = 0;
        for (int i = high - 1; i >= low; i--)
        {
            double bulge = sin * e[i], kept = cos * e[i], length = Math.Sqrt((bulge * bulge) + (pivot * pivot));
            e[i + 1] = length;
            (sin, cos) = length > 0 ? (bulge / length, pivot / length) : (0, 1);
            double lower = d[i + 1] - moved, mixed = ((d[i] - lower) * sin) + (2 * cos * kept);
            moved = sin * mixed;
            d[i + 1] = lower + moved;
            pivot = (cos * mixed) - kept;
            _rotations[_logged++] = cos;
            _rotations[_logged++] = sin;
        }

        d[low] -= moved;
        e[low] = pivot;
        e[high] = 0;
        _sweepBounds.Add(low);
        _sweepBounds.Add(high);
    }

    private void Reserve(int more)
    {
        if (_logged + more > _rotations.Length)
        {
            double[] larger = ArrayPool<double>.Shared.Rent(_logged + more);
            _rotations.AsSpan(0, _logged).CopyTo(larger);
            ArrayPool<double>.Shared.Return(_rotations);
            _rotations = larger;
        }
    }
}
