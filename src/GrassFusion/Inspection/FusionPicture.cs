using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Fusion;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Inspection;

/// <summary>
/// Runs GrassFusion on a few records of the largest clusters, and places each step's proxies on a disk beside the
/// clusters' subspaces. The solve is not told the records' clusters.
/// </summary>
internal static class FusionPicture
{
    /// <summary>As many as colours and shapes can tell apart.</summary>
    private const int MostClusters = 7;

    /// <summary>Twice what a solve takes, to show where fusion is heading.</summary>
    private const int Steps = 8;

    // These three keep the picture to about a second.
    private const int MostProxies = 140;
    private const int MostFeatures = 128;
    private const int MostRank = 6;

    /// <summary>Two points have a distance, but no arrangement.</summary>
    private const int LeastProxies = 3;

    /// <param name="model">The last model.</param>
    /// <param name="clusters">Its clusters, the largest first.</param>
    /// <param name="sample">Records in the user's units, which are mapped in place.</param>
    /// <returns>Null if there are too few records or features to draw.</returns>
    public static FusionDisk? Draw(SubspaceModel model, IEnumerable<Cluster> clusters, Matrix sample)
    {
        for (int row = 0; row < sample.Rows; row++)
        {
            model.Scaling.Forms.Map(sample.Row(row), double.NaN, default);
        }

        Cluster[] shown = [.. clusters.Take(MostClusters)];
        int[] features = Features(model.Scaling, sample);
        (int Row, int Cluster)[] members = Members(model, shown, sample);
        if (members.Length < LeastProxies || features.Length < 2)
        {
            return null;
        }

        // A proxy of more than half the features' rank meets every other one, whatever their records.
        ClusterSpan[] spans = Array.ConvertAll(shown, cluster => new ClusterSpan(cluster));
        int rank = Math.Min(spans.Max(span => span.MainRank(features)), Math.Min(MostRank, features.Length / 2));
        Matrix[] subspaces = Array.ConvertAll(
            spans, span => span.Basis(features, Math.Min(rank, span.MainRank(features))));

        var records = new Matrix(members.Length, features.Length);
        for (int i = 0; i < records.Rows; i++)
        {
            for (int column = 0; column < features.Length; column++)
            {
                int j = features[column];
                records[i, column] = (sample[members[i].Row, j] - model.Scaling.Centres[j]) / model.Scaling.Scales[j];
            }
        }

        var steps = new List<Matrix>();
        var settings = new FusionSettings
        {
            Rank = rank,
            Weighting = FusionWeighting.Neighbours,
            MaxSteps = Steps,
            Observer = (_, proxies) => steps.Add(SquaredDistances([.. proxies], subspaces)),
        };
        ProxyFusion.Solve(records, settings, new Random(0), CancellationToken.None);
        return new FusionDisk(
            rank,
            [.. members.Select(member => member.Cluster)],
            [.. shown.Select(cluster => cluster.Id)],
            PoincareEmbedding.Place(steps, members.Length));
    }

    /// <summary>
    /// The modelled features that the sample has values of: all, or an even choice among the more observed half.
    /// </summary>
    private static int[] Features(FeatureScaling scaling, Matrix sample)
    {
        int[] counts = new int[sample.Columns];
        for (int cell = 0; cell < sample.Data.Length; cell++)
        {
            counts[cell % counts.Length] += double.IsFinite(sample.Data[cell]) ? 1 : 0;
        }

        int[] usable = Rows.Where(counts.Length, j => scaling.IsModelled(j) && counts[j] > 0);
        int[] better =
            [.. usable.OrderByDescending(j => counts[j]).Take(Math.Max(MostFeatures, usable.Length / 2)).Order()];
        return Rows.Spread(better, MostFeatures);
    }

    /// <summary>
    /// An equal number of records from each cluster, as far as the sample has them. As in a sketch, fuller records go
    /// first.
    /// </summary>
    private static (int Row, int Cluster)[] Members(SubspaceModel model, Cluster[] shown, Matrix sample)
    {
        var placements = new Placement[sample.Rows];
        new Assigner(model).Assign(sample.Data, placements, new double[sample.Data.Length], []);
        int[] rows = Rows.Where(sample.Rows, row => placements[row].Status == RecordStatus.Assigned);
        new Random(0).Shuffle(rows);
        rows = [.. rows.OrderBy(row => sample.Row(row).Count(double.NaN))];
        return [.. shown.SelectMany(cluster => rows.Where(row => placements[row].Cluster == cluster.Id)
            .Take(MostProxies / shown.Length).Select(row => (row, cluster.Id)))];
    }

    /// <summary>
    /// Mean squared principal angles between all proxies and subspaces, since a subspace may have a lower rank.
    /// </summary>
    private static Matrix SquaredDistances(Matrix[] proxies, Matrix[] subspaces)
    {
        var pairs = new UniformCoupling(
            proxies.Length, proxies[0].Rows, proxies[0].Columns, new Workers(1, CancellationToken.None));
        pairs.Measure(proxies, withLogs: false);
        Matrix[] all = [.. proxies, .. subspaces];
        var distances = new Matrix(all.Length, all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                distances[i, j] = distances[j, i] = i < proxies.Length
                    ? pairs.SquaredDistances[i, j] / proxies[i].Rows
                    : Math.Pow(ClusterSpan.RootMeanSquare(Grassmann.PrincipalAngles(all[i], all[j])), 2);
            }
        }

        return distances;
    }
}
