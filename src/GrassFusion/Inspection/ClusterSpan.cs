using GrassFusion.Completion;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Inspection;

/// <summary>
/// A cluster as a linear subspace of standardised records, which is what angles and proxies need: its own directions,
/// and the one from the stream's centre to its mean.
/// </summary>
internal readonly record struct ClusterSpan(Cluster Cluster)
{
    /// <summary>
    /// With less of the records' power than this, the direction to the mean is chance, and would only blur the angles.
    /// </summary>
    private const double LeastOffsetShare = 0.02;

    /// <summary>The directions beyond this share of the power are too weak for a few records to show.</summary>
    private const double MainShare = 0.9;

    /// <summary>The units of the model that has it.</summary>
    private FeatureScaling Scaling => Cluster.Main.Scaling;

    /// <summary>The geodesic distance for each dimension, which compares between pairs of different ranks.</summary>
    public static double RootMeanSquare(double[] angles) => Math.Sqrt(Vectors.Dot(angles, angles) / angles.Length);

    /// <summary>How many directions hold most of the cluster's power on the given features.</summary>
    public int MainRank(int[] features)
    {
        Matrix spanning = Spanning(Scaling, features);
        double[] powers = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(spanning, spanning)).Values;
        return Math.Max(
            1, Enumerable.Range(0, powers.Length).Count(taken => powers.Take(taken).Sum() < MainShare * powers.Sum()));
    }

    /// <summary>An orthonormal basis on the given features, a direction a row, the strongest first.</summary>
    public Matrix Basis(int[] features, int mostRank = int.MaxValue)
    {
        Matrix spanning = Spanning(Scaling, features);
        var (_, strengths, directions) = TruncatedSvd.Top(spanning, Math.Min(spanning.Rows, spanning.Columns));
        bool isOffsetChance = Cluster.Rank > 0 && strengths.Length == spanning.Rows
            && OffsetOutside(spanning) <= LeastOffsetShare * Vectors.Dot(strengths, strengths);
        int rank = Math.Min(mostRank, strengths.Length - (isOffsetChance ? 1 : 0));
        return Orthonormal.Rows(new Matrix(rank, spanning.Columns, directions.Data[..(rank * spanning.Columns)]));
    }

    /// <summary>
    /// The angle whose squared cosine is the cosine between the two clusters' second moments. For directions of equal
    /// strength, that is the mean squared cosine of the principal angles. Unlike those, it does not jump when a rank
    /// gains or loses a weak direction.
    /// </summary>
    public double TurnFrom(ClusterSpan earlier)
    {
        FeatureScaling units = Scaling;
        int[] features = Rows.Where(units.FeatureCount, j => units.IsModelled(j) && earlier.Scaling.IsModelled(j));
        if (features.Length == 0)
        {
            return 0;
        }

        Matrix now = Spanning(units, features), before = earlier.Spanning(units, features);
        double lengths = Math.Sqrt(Overlap(now, now) * Overlap(before, before));
        return lengths > 0 ? Math.Acos(Math.Sqrt(Math.Min(1, Overlap(now, before) / lengths))) : 0;
    }

    /// <summary>The inner product of two sets of vectors' second moments, without forming those.</summary>
    private static double Overlap(Matrix first, Matrix second)
    {
        double[] products = MatrixProducts.MultiplyByTranspose(first, second).Data;
        return Vectors.Dot(products, products);
    }

    /// <summary>The squared length of the offset's part that lies off the cluster's own directions.</summary>
    private static double OffsetOutside(Matrix spanning)
    {
        var own = new Matrix(spanning.Rows - 1, spanning.Columns, spanning.Data[..^spanning.Columns]);
        double[] outside = Grassmann.Reject(
            Orthonormal.Rows(own), new Matrix(1, spanning.Columns, spanning.Data[^spanning.Columns..])).Data;
        return Vectors.Dot(outside, outside);
    }

    /// <summary>The loadings and then the mean, in the given units.</summary>
    private Matrix Spanning(FeatureScaling units, int[] features)
    {
        var vectors = new Matrix(Cluster.Rank + 1, features.Length);
        for (int column = 0; column < features.Length; column++)
        {
            int j = features[column];
            if (!units.IsModelled(j))
            {
                continue;
            }

            for (int a = 0; a < Cluster.Rank; a++)
            {
                vectors[a, column] = Cluster.Main.Subspace.Loading(a)[j] * (Scaling.Scales[j] / units.Scales[j]);
            }

            vectors[Cluster.Rank, column] = (Cluster.Offset[j] - units.Centres[j]) / units.Scales[j];
        }

        return vectors;
    }
}
