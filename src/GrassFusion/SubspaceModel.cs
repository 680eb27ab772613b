using GrassFusion.Completion;
using GrassFusion.Solving;
using GrassFusion.Temporal;

namespace GrassFusion;

/// <summary>The clusters that answer records. A model never changes, so any number of threads may share it.</summary>
public sealed class SubspaceModel
{
    /// <summary>The most features that a model can have.</summary>
    public const int MostFeatures = SolverOptions.MostFeatures;

    /// <summary>The most clusters that can be asked for.</summary>
    public const int MostClusters = SolverOptions.MostClusters;

    /// <summary>Noise alone passes this outlier score about once in ten thousand records.</summary>
    internal const double LeastOutlierThreshold = 3.75;

    /// <summary>Each piece is a cluster of its own, with the piece's id, until the model is given others.</summary>
    internal SubspaceModel(
        long version,
        IReadOnlyList<string> features,
        FeatureScaling scaling,
        IEnumerable<Piece> pieces,
        Tail tail,
        double outlierThreshold,
        int nextPieceId)
    {
        (Version, Scaling, Tail, OutlierThreshold) = (version, scaling, tail, outlierThreshold);
        string[] names = [.. features];
        Piece[] byId = [.. pieces];
        Array.Sort(byId, (a, b) => a.Id.CompareTo(b.Id));
        (Features, Pieces, NextPieceId, NextClusterId) = (names.AsReadOnly(), byId, nextPieceId, nextPieceId);
        Clusters = Array.ConvertAll(byId, piece => new Cluster(piece.Id, piece.Share, [piece])).AsReadOnly();
        Owners = Rows.All(byId.Length);
    }

    /// <summary>The model's number within its stream. It starts at 1 and rises with each refinement.</summary>
    public long Version { get; }

    /// <summary>The features' names, in the order of a record's values.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>Each feature's kind, as it was found or given.</summary>
    public IReadOnlyList<FeatureKind> Kinds =>
        field ??= Array.ConvertAll(Rows.All(Features.Count), Scaling.KindOf).AsReadOnly();

    /// <summary>The clusters, by rising id. There are none while no record has had a value.</summary>
    public IReadOnlyList<Cluster> Clusters { get; private set; }

    /// <summary>A record whose outlier score exceeds this is an outlier.</summary>
    public double OutlierThreshold { get; private set; }

    /// <summary>Whether each unit's records were found, or said, to be a series in time.</summary>
    public bool IsOrdered => Time is not null;

    /// <summary>Where an ordered model's records had their time and their unit, if their feed said so.</summary>
    public StampColumns Columns => Time?.Columns ?? default;

    /// <summary>The spread by which each feature is standardised, after any transform of its kind.</summary>
    public IReadOnlyList<double> Scales => field ??= Scaling.Scales.AsReadOnly();

    /// <summary>How many features it had before any joined. A record by position may have just those.</summary>
    public int FirstFeatures => Rows.Where(Features.Count, j => !Scaling.Forms[j].IsLate).Length;

    /// <summary>
    /// Whether it was stored in format 1, and so must go on placing and filling outliers as it did then.
    /// </summary>
    internal bool IsFormatOne { get; init; }

    /// <summary>The pieces of all clusters, by rising id.</summary>
    internal IReadOnlyList<Piece> Pieces { get; }

    /// <summary>For each piece, the place among the clusters of the one that has most of its records.</summary>
    internal int[] Owners { get; private set; }

    /// <summary>Null where records are judged alone.</summary>
    internal TimeModel? Time { get; private set; }

    internal FeatureScaling Scaling { get; }

    internal Tail Tail { get; }

    /// <summary>The lowest id that no piece of this stream has ever had.</summary>
    internal int NextPieceId { get; }

    /// <summary>The same for clusters.</summary>
    internal int NextClusterId { get; private set; }

    /// <summary>
    /// This model as a user's setting lets it answer. Only learning can give order to one that has none.
    /// </summary>
    internal SubspaceModel Under(StreamOrder order) => order == StreamOrder.None && IsOrdered ? With(time: null) : this;

    internal SubspaceModel With(TimeModel? time)
    {
        var copy = (SubspaceModel)MemberwiseClone();
        copy.Time = time;
        return copy;
    }

    internal SubspaceModel WithThreshold(double threshold)
    {
        var copy = (SubspaceModel)MemberwiseClone();
        copy.OutlierThreshold = threshold;
        return copy;
    }

    /// <param name="clusters">By rising id.</param>
    /// <param name="owners">See <see cref="Owners"/>.</param>
    /// <param name="nextId">See <see cref="NextClusterId"/>.</param>
    internal SubspaceModel With(Cluster[] clusters, int[] owners, int nextId)
    {
        var copy = (SubspaceModel)MemberwiseClone();
        (copy.Clusters, copy.Owners, copy.NextClusterId) = (clusters.AsReadOnly(), owners, nextId);
        return copy;
    }

    /// <summary>The place of a cluster among <see cref="Clusters"/>, or -1.</summary>
    internal int PlaceOf(int cluster)
    {
        for (int place = 0; place < Clusters.Count; place++)
        {
            if (Clusters[place].Id == cluster)
            {
                return place;
            }
        }

        return -1;
    }
}
