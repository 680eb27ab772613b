using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Assignment;

/// <summary>Fills a projected record's gaps with their posterior means.</summary>
internal sealed class Filler
{
    private readonly FeatureScaling _scaling;
    private readonly Piece[] _pieces;
    private readonly AlignedMemory _mean;
    private readonly double[] _own;
    private readonly bool _hasLimits;

    public Filler(SubspaceModel model)
    {
        (_scaling, _pieces) = (model.Scaling, [.. model.Pieces]);
        _mean = new AlignedMemory(Subspace.PaddedWidth(model.Features.Count));
        _own = new double[_mean.Length];
        for (int j = 0; j < _scaling.FeatureCount; j++)
        {
            _hasLimits |= double.IsFinite(_scaling.Floors[j]) || double.IsFinite(_scaling.Ceilings[j]);
        }
    }

    /// <summary>The record last filled, as the model sees it: in standardised units and without its noise.</summary>
    public ReadOnlySpan<double> Mean => _mean.Span;

    /// <summary>Repeats the observed values, for a record about which nothing else is known.</summary>
    public static void LeaveEmpty(ReadOnlySpan<double> record, Span<double> filled, Span<double> deviations)
    {
        for (int j = 0; j < record.Length; j++)
        {
            bool observed = double.IsFinite(record[j]);
            filled[j] = observed ? record[j] : double.NaN;
            if (!deviations.IsEmpty)
            {
                deviations[j] = observed ? 0 : double.NaN;
            }
        }
    }

    public void Fill(
        RecordBlock block, int index, Responsibilities posterior, ReadOnlySpan<double> record, Span<double> filled)
    {
        Span<double> mean = _mean.Span;
        if (posterior.Count == 1)
        {
            Combination.OfRows(
                _pieces[posterior.Best].AlignedLoadings, block.Coefficients(posterior.Best, index), mean);
        }
        else
        {
            mean.Clear();
            for (int i = 0; i < posterior.Count; i++)
            {
                (int k, double probability) = posterior[i];
                Combination.OfRows(_pieces[k].AlignedLoadings, block.Coefficients(k, index), _own);
                Vectors.AddScaled(_own, probability, mean);
            }
        }

        Merge(record, mean, filled);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(double[] values) => ref MemoryMarshal.GetArrayDataReference(values);

    /// <summary>
    /// Keeps the observed values, and takes the others from the mean, in the user's units and within their limits.
    /// </summary>
    private void Merge(ReadOnlySpan<double> record, ReadOnlySpan<double> mean, Span<double> filled)
    {
        FeatureScaling scaling = _scaling;
        int m = scaling.FeatureCount, j = 0;
        ref double given = ref MemoryMarshal.GetReference(record[..m]),
            standard = ref MemoryMarshal.GetReference(mean[..m]), result = ref MemoryMarshal.GetReference(filled[..m]);
        ref double scale = ref First(scaling.Scales), centre = ref First(scaling.Centres),
            floor = ref First(scaling.Floors), ceiling = ref First(scaling.Ceilings);
        bool hasLimits = _hasLimits;
        for (; j <= m - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> x = Vectors.Load(ref given, j),
                fill = (Vectors.Load(ref standard, j) * Vectors.Load(ref scale, j)) + Vectors.Load(ref centre, j);
            if (hasLimits)
            {
                fill = LaneMath.AtMost(
                    LaneMath.AtLeast(fill, Vectors.Load(ref floor, j)), Vectors.Load(ref ceiling, j));
            }

            Vector.ConditionalSelect(Vector.Equals(x - x, Vector<double>.Zero), x, fill)
                .StoreUnsafe(ref result, (nuint)j);
        }

        for (; j < m; j++)
        {
            double fill = (mean[j] * scaling.Scales[j]) + scaling.Centres[j];
            filled[j] = double.IsFinite(record[j])
                ? record[j]
                : Math.Min(Math.Max(fill, scaling.Floors[j]), scaling.Ceilings[j]);
        }
    }
}
