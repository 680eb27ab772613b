using Microsoft.Extensions.Logging;

namespace GrassFusion.Streaming.Hosting;

/// <summary>Every message that the service logs. None holds a record's values.</summary>
internal static partial class Log
{
    public static void Solved(ILogger logger, ModelUpdate update)
    {
        var level = update.Changes.Count > 0 ? LogLevel.Information : LogLevel.Debug;
        ModelReady(
            logger,
            level,
            update.Model.Version,
            update.Model.Clusters.Count,
            update.AfterRecord,
            update.SolveTime.TotalSeconds);
        foreach (var change in update.Changes)
        {
            if (change.Other is { } other)
            {
                ClustersChanged(
                    logger,
                    change.Cluster,
                    change.Kind,
                    change.Kind == ClusterChangeKind.Merged ? "into" : "from",
                    other);
            }
            else
            {
                ClusterChanged(logger, change.Cluster, change.Kind);
            }
        }
    }

    public static void FeatureChanged(ILogger logger, string feature, FeatureChange change)
    {
        var (level, text) = change switch
        {
            FeatureChange.Added => (LogLevel.Information, "is new, and is being learnt"),
            FeatureChange.Stopped => (LogLevel.Warning, "has stopped, and is filled from the others"),
            _ => (LogLevel.Information, "is back"),
        };
        var quoted = FeatureNames.Quote(feature);
        FeatureChanged(logger, level, quoted, text);
    }

    [LoggerMessage(
        1, LogLevel.Information,
        "Going on after record {Records} with model {ModelVersion}, which has {Clusters} clusters.")]
    public static partial void Resumed(ILogger logger, long records, long modelVersion, int clusters);

    [LoggerMessage(5, LogLevel.Error, "A solve failed. The model stays as it was.")]
    public static partial void SolveFailed(ILogger logger, Exception error);

    [LoggerMessage(6, LogLevel.Debug, "Wrote a checkpoint after record {Records}.")]
    public static partial void CheckpointWritten(ILogger logger, long records);

    [LoggerMessage(7, LogLevel.Error, "A checkpoint could not be written. The one before it is intact.")]
    public static partial void CheckpointFailed(ILogger logger, Exception error);

    [LoggerMessage(8, LogLevel.Error, "An event handler threw.")]
    public static partial void HandlerFailed(ILogger logger, Exception error);

    [LoggerMessage(9, LogLevel.Information, "Drained after record {Records}.")]
    public static partial void Drained(ILogger logger, long records);

    [LoggerMessage(10, LogLevel.Critical, "The service failed, with {Unanswered} accepted records unanswered.")]
    public static partial void Failed(ILogger logger, int unanswered, Exception error);

    [LoggerMessage(
        12, LogLevel.Warning,
        "AddGrassFusion was called with options {Calls} times. These configure one service, and where they differ " +
        "the last wins. For several models use AddKeyedGrassFusion; to change one model's options, use " +
        "Configure<GrassFusionOptions>.")]
    public static partial void ConfiguredAgain(ILogger logger, int calls);

    [LoggerMessage(
        20, LogLevel.Warning,
        "A kind is given for {Name}, which is no feature of the model. It has no effect unless that feature joins.")]
    public static partial void UnusedKind(ILogger logger, string name);

    [LoggerMessage(50, LogLevel.Warning, "The model has no feature {Name}, so that field is only carried through.")]
    public static partial void UnknownFeature(ILogger logger, string name);

    [LoggerMessage(EventId = 11, Message = "The feature {Feature} {Change}.")]
    private static partial void FeatureChanged(ILogger logger, LogLevel level, string feature, string change);

    [LoggerMessage(
        EventId = 2,
        Message = "Model {ModelVersion} has {Clusters} clusters after record {Records}, solved in {Seconds:0.00} s.")]
    private static partial void ModelReady(
        ILogger logger, LogLevel level, long modelVersion, int clusters, long records, double seconds);

    [LoggerMessage(3, LogLevel.Information, "Cluster {Cluster}: {Change}.")]
    private static partial void ClusterChanged(ILogger logger, int cluster, ClusterChangeKind change);

    [LoggerMessage(4, LogLevel.Information, "Cluster {Cluster}: {Change} {Direction} cluster {Other}.")]
    private static partial void ClustersChanged(
        ILogger logger, int cluster, ClusterChangeKind change, string direction, int other);
}
