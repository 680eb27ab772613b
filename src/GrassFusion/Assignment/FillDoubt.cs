using System.Numerics.Tensors;
using GrassFusion.Completion;
using GrassFusion.Kernels;

namespace GrassFusion.Assignment;

/// <summary>How far to trust a record's fills: the doubt about its cluster, its coefficients, the loadings and the noise, added up.</summary>
internal sealed class FillDoubt(SubspaceModel model)
{
    private readonly double[] _covariance = new double[Packed.Size(model.Clusters.Max(cluster => cluster.Rank))];
    private readonly double[] _variance = new double[Subspace.PaddedWidth(model.Features.Count)];
    private readonly double[] _scratch = new double[Subspace.PaddedWidth(model.Features.Count)];

    /// <summary>Writes each cell's standard deviation about <paramref name="mean"/>, in the user's units.</summary>
    public void Deviations(RecordBlock block, int index, Membership membership, ReadOnlySpan<double> mean, ReadOnlySpan<double> record, Span<double> deviations)
    {
        _variance.AsSpan().Clear();
        for (int i = 0; i < membership.Count; i++)
        {
            (int cluster, double probability) = membership[i];
            AddCluster(block, index, cluster, probability, mean);
        }

        FeatureScaling scaling = model.Scaling;
        for (int j = 0; j < record.Length; j++)
        {
            deviations[j] = double.IsFinite(record[j]) ? 0
                : double.IsNaN(scaling.Centres[j]) ? double.NaN
                : scaling.Scales[j] * Math.Sqrt(Math.Max(_variance[j], 0));
        }
    }

    private void AddCluster(RecordBlock block, int index, int cluster, double probability, ReadOnlySpan<double> mean)
    {
        Subspace subspace = model.Clusters[cluster].Subspace;
        ReadOnlySpan<double> z = block.Coefficients(cluster, index);
        Combination.OfRows(subspace.Loadings.Data, z, _scratch);
        TensorPrimitives.Subtract(_scratch, mean, _scratch);
        TensorPrimitives.Multiply(_scratch, _scratch, _scratch);
        Add(_scratch, probability);

        double spread = probability * model.Tail.VarianceFactor(block.Misfit(cluster, index), block.Observed(index));
        Add(subspace.Noise, spread);
        block.CopyCovariance(cluster, index, _covariance);
        for (int a = 0, p = 0; a < z.Length; a++)
        {
            for (int b = 0; b <= a; b++, p++)
            {
                double copies = a == b ? 1 : 2, doubt = a < subspace.Rank ? copies * spread * _covariance[p] : 0;
                Add(subspace.Covariances.Row(p), doubt + (copies * probability * z[a] * z[b]));
                TensorPrimitives.Multiply(subspace.Loadings.Row(a), subspace.Loadings.Row(b), _scratch);
                Add(_scratch, doubt);
            }
        }
    }

    private void Add(ReadOnlySpan<double> variances, double weight) => TensorPrimitives.MultiplyAdd(variances, weight, _variance, _variance);
}
