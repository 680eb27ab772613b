using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.LeftOutScore;

namespace GrassFusion.Completion;

/// <summary>Scores a cluster's members against loadings from which their own pull has been removed.</summary>
internal sealed class LeftOutScore
{
    private readonly Subspace _subspace;
    private readonly int _order;
    private readonly int _width;

    /// <summary>
    /// For each feature: its loadings, then each row of their covariance, <see cref="_width"/> vectors apiece.
    /// </summary>
    private readonly Vector<double>[] _features;

    private readonly Vector<double>[] _z;
    private readonly Vector<double>[] _w;
    private readonly Vector<double>[] _cross;
    private readonly Vector<double>[] _gram;
    private readonly double[] _constant;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LeftOutScore(Subspace subspace)
    {
        (_subspace, _order) = (subspace, subspace.Rank + 1);
        _width = (_order + Vector<double>.Count - 1) / Vector<double>.Count;
        _features = new Vector<double>[subspace.FeatureCount * (_order + 1) * _width];
        (_z, _w, _cross) = (new Vector<double>[_width], new Vector<double>[_width], new Vector<double>[_width]);
        _gram = new Vector<double>[_order * _width];
        _constant = new double[Packed.Size(_order) + 1];
        Span<double> entries = Scalars(_features);
        int stride = _width * Vector<double>.Count;
        for (int row = 0; row <= _order; row++)
        {
            for (int b = 0; b < _order; b++)
            {
                ReadOnlySpan<double> source = row == 0 ? subspace.Loading(b) : subspace.Covariance(row - 1, b);
                for (int j = 0; j < source.Length; j++)
                {
                    entries[(((j * (_order + 1)) + row) * stride) + b] = source[j];
                }
            }
        }
    }

    /// <summary>Replaces the members' scores. The noise must be common to all features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(Mixture mixture, Component component)
    {
        SparseRecords records = mixture.Records;
        ReadOnlySpan<int> rows = Workspace.Current.RecordsAbove(component.Membership, LeastMembership);
        Matrix coefficients = Projections.Coefficients(component.Subspace, records, rows);
        Projector projector = Workspace.Current.Projector;
        var scorer = new LeftOutScore(component.Subspace);
        for (int start = 0; start < rows.Length; start += LaneCholesky.Lanes)
        {
            ReadOnlySpan<int> block = rows.Slice(start, Math.Min(LaneCholesky.Lanes, rows.Length - start));
            for (int lane = 0; lane < block.Length; lane++)
            {
                int i = block[lane];
                scorer.Load(
                    projector,
                    lane,
                    records.Features(i),
                    records.Values(i),
                    coefficients.Row(start + lane),
                    component.Membership[i]);
            }

            projector.Solve(block.Length);
            for (int lane = 0; lane < block.Length; lane++)
            {
                component.Scores[block[lane]] = mixture.Tail.LogDensity(
                    projector.Misfit[lane], projector.LogVolume[lane], records.Observed(block[lane]));
            }
        }
    }

    private static Span<double> Scalars(Span<Vector<double>> vectors) =>
        MemoryMarshal.Cast<Vector<double>, double>(vectors);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(
        Projector projector,
        int lane,
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, ReadOnlySpan<double> coefficients,
        double membership)
    {
        Span<Vector<double>> zVectors = _z, wVectors = _w, cross = _cross, gram = _gram;
        Span<double> z = Scalars(zVectors)[.._order], w = Scalars(wVectors)[.._order];
        int width = _width, stride = (_order + 1) * width;
        double precision = 1 / _subspace.Noise[0], pull = membership * precision, square = 0;
        coefficients.CopyTo(z);
        z[^1] = 1;
        cross.Clear();
        gram.Clear();
        for (int cell = 0; cell < features.Length; cell++)
        {
            ReadOnlySpan<Vector<double>> feature = _features.AsSpan(features[cell] * stride, stride);
            Vector<double> leverage = Vector<double>.Zero, predicted = Vector<double>.Zero;
            for (int v = 0; v < width; v++)
            {
                Vector<double> gain = Vector<double>.Zero;
                for (int a = 0; a < z.Length; a++)
                {
                    gain = LaneMath.MultiplyAdd(new Vector<double>(z[a]), feature[((a + 1) * width) + v], gain);
                }

                wVectors[v] = gain;
                leverage += gain * zVectors[v];
                predicted += feature[v] * zVectors[v];
            }

            double x = values[cell],
                shift = pull * (x - Vector.Sum(predicted))
                    / (1 - double.MinNative(pull * Vector.Sum(leverage), MostLeverage));
            square += x * x;
            for (int v = 0; v < width; v++)
            {
                wVectors[v] = feature[v] - (wVectors[v] * shift);
                cross[v] += wVectors[v] * (x * precision);
            }

            // Only the lower triangle is read.
            for (int v = 0; v < width; v++)
            {
                for (int a = v * Vector<double>.Count; a < w.Length; a++)
                {
                    gram[(a * width) + v] += LaneMath.MultiplyAdd(
                        new Vector<double>(w[a]), wVectors[v], feature[((a + 1) * width) + v]);
                }
            }
        }

        for (int a = 0, p = 0; a < _order; a++)
        {
            ReadOnlySpan<double> row = Scalars(gram[(a * width)..]);
            for (int b = 0; b <= a; b++)
            {
                _constant[p++] = row[b] * precision;
            }
        }

        _constant[^1] = -features.Length * Math.Log(precision);
        projector.LoadSums(lane, _constant, Scalars(cross), square * precision);
    }
}
