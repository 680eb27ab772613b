using System.Numerics;
using System.Runtime.InteropServices;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Assignment;

/// <summary>
/// The posterior predictive variance of a record's fills. By the law of total variance it adds up the uncertainty of
/// the piece, the coefficients and the loadings, and the noise.
/// </summary>
internal sealed class PredictiveVariance(SubspaceModel model)
{
    private readonly double[] _covariance = new double[Packed.Size(model.Pieces.Max(piece => piece.Rank) + 1)];
    private readonly double[] _moments = new double[Packed.Size(model.Pieces.Max(piece => piece.Rank) + 1)];
    private readonly double[] _variance = new double[Subspace.PaddedWidth(model.Features.Count)];
    private readonly double[] _ofLoadings = new double[Subspace.PaddedWidth(model.Features.Count)];
    private readonly double[] _fit = new double[Subspace.PaddedWidth(model.Features.Count)];

    /// <summary>Writes each cell's standard deviation about <paramref name="mean"/>, in the user's units.</summary>
    public void Deviations(
        RecordBlock block,
        int index,
        Responsibilities posterior,
        ReadOnlySpan<double> mean, ReadOnlySpan<double> record, Span<double> deviations)
    {
        _variance.AsSpan().Clear();
        for (int i = 0; i < posterior.Count; i++)
        {
            (int piece, double probability) = posterior[i];
            AddCluster(block, index, piece, probability, mean);
        }

        FeatureScaling scaling = model.Scaling;
        for (int j = 0; j < record.Length; j++)
        {
            // Gaps fall at random, so they are told by a mask. A feature never seen has no centre, and so no deviation.
            double deviation =
                (scaling.Scales[j] * Math.Sqrt(double.MaxNative(_variance[j], 0))) + (0 * scaling.Centres[j]);
            long isGap = Math.Abs(record[j]) <= double.MaxValue ? 0 : 1;
            deviations[j] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(deviation + 0.0) & -isGap);
        }
    }

    private void AddCluster(RecordBlock block, int index, int piece, double probability, ReadOnlySpan<double> mean)
    {
        Subspace subspace = model.Pieces[piece].Subspace;
        ReadOnlySpan<double> z = block.Coefficients(piece, index);
        double spread = probability * model.Tail.VarianceFactor(block.Misfit(piece, index), block.Observed(index));
        block.CopyCovariance(piece, index, _covariance);
        for (int a = 0, p = 0; a < z.Length; a++)
        {
            for (int b = 0; b <= a; b++, p++)
            {
                double copies = a == b ? 1 : 2;
                _covariance[p] = a < subspace.Rank ? copies * spread * _covariance[p] : 0;
                _moments[p] = _covariance[p] + (copies * probability * z[a] * z[b]);
            }
        }

        Combination.OfRows(subspace.Covariances.Data, _moments.AsSpan(0, Packed.Size(z.Length)), _ofLoadings);
        Combination.OfRows(subspace.Loadings.Data, z, _fit);
        Add(subspace, mean, probability, spread);
    }

    /// <summary>
    /// Adds the loadings' doubt, the noise, the distance from the mean, and wᵀCw for the coefficients' doubt C.
    /// </summary>
    private void Add(Subspace subspace, ReadOnlySpan<double> mean, double probability, double spread)
    {
        int width = _variance.Length, rank = subspace.Rank;
        ref double loadings = ref MemoryMarshal.GetReference(subspace.Loadings.Data.AsSpan(0, rank * width));
        ReadOnlySpan<double> covariance = _covariance;
        for (int j = 0; j < width; j += Vector<double>.Count)
        {
            Vector<double> distance = new Vector<double>(_fit, j) - new Vector<double>(mean[j..]);
            Vector<double> sum = new Vector<double>(_variance, j) + new Vector<double>(_ofLoadings, j)
                + (new Vector<double>(subspace.Noise, j) * spread) + (distance * distance * probability);
            for (int a = 0, p = 0; a < rank; a++)
            {
                Vector<double> row = default;
                for (int b = 0; b <= a; b++)
                {
                    row = LaneMath.MultiplyAdd(new(covariance[p++]), Vectors.Load(ref loadings, (b * width) + j), row);
                }

                sum = LaneMath.MultiplyAdd(row, Vectors.Load(ref loadings, (a * width) + j), sum);
            }

            sum.CopyTo(_variance, j);
        }
    }
}
