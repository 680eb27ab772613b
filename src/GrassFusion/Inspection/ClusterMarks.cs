namespace GrassFusion.Inspection;

/// <summary>
/// Finds the features in which a cluster differs most from the model as a whole, by its mean or by its spread.
/// </summary>
internal sealed class ClusterMarks
{
    /// <summary>They fit one row of the table.</summary>
    private const int MostMarks = 3;

    /// <summary>A smaller difference, in the feature's standard deviations, marks nothing.</summary>
    private const double LeastDifference = 0.1;

    private readonly SubspaceModel _model;
    private readonly double[] _means;
    private readonly double[] _deviations;

    public ClusterMarks(SubspaceModel model)
    {
        int features = model.Features.Count;
        (_model, _means, _deviations) = (model, new double[features], new double[features]);
        double total = model.Clusters.Sum(cluster => cluster.Share);
        foreach (Cluster cluster in model.Clusters)
        {
            double[] offset = cluster.Main.ScaledOffset, spread = cluster.Main.ScaledSpread;
            for (int j = 0; j < features; j++)
            {
                _means[j] += cluster.Share / total * offset[j];
                _deviations[j] += cluster.Share / total * ((offset[j] * offset[j]) + (spread[j] * spread[j]));
            }
        }

        for (int j = 0; j < features; j++)
        {
            _deviations[j] = Math.Sqrt(Math.Max(0, _deviations[j] - (_means[j] * _means[j])));
        }
    }

    public FeatureMark[] Of(Cluster cluster)
    {
        double[] offset = cluster.Main.ScaledOffset, spread = cluster.Main.ScaledSpread;
        double Shift(int j) => (offset[j] - _means[j]) / _deviations[j];
        double Stretch(int j) => (spread[j] / _deviations[j]) - 1;

        // The Wasserstein distance between two normal distributions. A divergence would pick only the features that
        // never move.
        double Difference(int j) => double.Hypot(Shift(j), Stretch(j));

        FeatureMark Mark(int j)
        {
            double scale = _model.Scaling.Scales[j];
            return Math.Abs(Shift(j)) >= Math.Abs(Stretch(j))
                ? new(
                    _model.Features[j],
                    Shift(j) > 0 ? "high" : "low",
                    cluster.Offset[j],
                    _model.Scaling.Forms.Unmap(j, _model.Scaling.Centres[j] + (scale * _means[j])))
                : new(
                    _model.Features[j], Stretch(j) > 0 ? "wide" : "steady", scale * spread[j], scale * _deviations[j]);
        }

        return [.. Enumerable.Range(0, offset.Length)
            .Where(j => _model.Scaling.IsModelled(j) && _deviations[j] > 0 && Difference(j) >= LeastDifference)
            .OrderByDescending(Difference).Take(MostMarks).Select(Mark)];
    }
}
