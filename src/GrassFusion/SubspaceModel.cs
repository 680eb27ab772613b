using GrassFusion.Completion;
using GrassFusion.Temporal;

namespace GrassFusion;

/// <summary>The clusters that answer records. A model never changes, so any number of threads may share it.</summary>
public sealed class SubspaceModel
{
    /// <summary>Noise alone passes this outlier score about once in ten thousand records.</summary>
    internal const double LeastOutlierThreshold = 3.75;

    internal SubspaceModel(long version, IReadOnlyList<string> features, FeatureScaling scaling, IEnumerable<Cluster> clusters, Tail tail, double outlierThreshold, int nextClusterId)
    {
        (Version, Scaling, Tail, OutlierThreshold, NextClusterId) = (version, scaling, tail, outlierThreshold, nextClusterId);
        string[] names = [.. features];
        Cluster[] byId = [.. clusters];
        Array.Sort(byId, (a, b) => a.Id.CompareTo(b.Id));
        (Features, Clusters) = (names.AsReadOnly(), byId.AsReadOnly());
    }

    /// <summary>The model's number within its stream. It starts at 1 and rises with each refinement.</summary>
    public long Version { get; }

    /// <summary>The features' names, in the order of a record's values.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>The clusters, by rising id. There are none while no record has had a value.</summary>
    public IReadOnlyList<Cluster> Clusters { get; }

    /// <summary>A record whose outlier score exceeds this is an outlier.</summary>
    public double OutlierThreshold { get; }

    /// <summary>Whether each unit's records were found, or said, to be a series in time.</summary>
    public bool IsOrdered => Time is not null;

    /// <summary>Null where records are judged alone.</summary>
    internal TimeModel? Time { get; private set; }

    internal FeatureScaling Scaling { get; }

    internal Tail Tail { get; }

    /// <summary>The lowest id that no cluster of this stream has ever had.</summary>
    internal int NextClusterId { get; }

    /// <summary>This model as a user's setting lets it answer. Only learning can give order to one that has none.</summary>
    internal SubspaceModel Under(StreamOrder order) => order == StreamOrder.None && IsOrdered ? With(time: null) : this;

    internal SubspaceModel With(TimeModel? time)
    {
        var copy = (SubspaceModel)MemberwiseClone();
        copy.Time = time;
        return copy;
    }
}
