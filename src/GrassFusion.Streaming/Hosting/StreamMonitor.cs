using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Feeds;

/// <summary>
/// Logs and counts what happens to a stream, so that every hosted feed shows it in the same way. Any thread may call
/// it.
/// </summary>
/// <param name="options">The stream's settings.</param>
/// <param name="metrics">From the host's services.</param>
/// <param name="logger">The feed's own.</param>
public sealed class StreamMonitor(GrassFusionOptions options, StreamMetrics metrics, ILogger logger)
{
    /// <summary>The log category of the unnamed stream.</summary>
    public const string LogCategory = "GrassFusion";

    /// <summary>The name of its health check.</summary>
    public const string HealthCheckName = "grassfusion";

    /// <summary>A producer that makes up a name for each record must fill neither the memory nor the log.</summary>
    private const int MostUnknownNamed = 100;

    private readonly GrassFusionOptions _options = options ?? throw new ArgumentNullException(nameof(options));
    private readonly StreamMetrics _metrics = metrics ?? throw new ArgumentNullException(nameof(metrics));
    private readonly ILogger _logger = logger ?? throw new ArgumentNullException(nameof(logger));
    private readonly HashSet<string> _unusedKinds = [], _unknownFeatures = [];

    /// <summary>
    /// For <see cref="EngineSetup.ModelChanged"/>. It also warns, once each, of the names in
    /// <see cref="GrassFusionOptions.Kinds"/> that the model lacks, which cannot be refused since they may join later.
    /// </summary>
    public void ModelChanged(ModelUpdate update)
    {
        ArgumentNullException.ThrowIfNull(update);
        _metrics.Solved(update);
        Log.Solved(_logger, update);
        foreach (var name in _options.Kinds.Keys.Where(
            name => !update.Model.Features.Contains(name) && IsNew(name, _unusedKinds, int.MaxValue)))
        {
            Log.UnusedKind(_logger, FeatureNames.Quote(name));
        }
    }

    /// <summary>For <see cref="EngineSetup.FeatureChanged"/>.</summary>
    public void FeatureChanged(string feature, FeatureChange change)
    {
        _metrics.FeatureChanged(change);
        Log.FeatureChanged(_logger, feature, change);
    }

    /// <summary>For <see cref="EngineSetup.SolveFailed"/>.</summary>
    public void SolveFailed(Exception error)
    {
        _metrics.SolveFailed();
        Log.SolveFailed(_logger, error);
    }

    /// <summary>Names, once each, a numeric field that is carried through because the model lacks it.</summary>
    public void UnknownFeature(string name)
    {
        var quoted = FeatureNames.Quote(name);
        if (IsNew(quoted, _unknownFeatures, MostUnknownNamed))
        {
            Log.UnknownFeature(_logger, quoted);
        }
    }

    /// <summary>A checkpoint has reached the disk.</summary>
    public void CheckpointWritten(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        Log.CheckpointWritten(_logger, checkpoint.Records);
    }

    /// <summary>A checkpoint could not be written, and the stream goes on.</summary>
    public void CheckpointFailed(Exception error)
    {
        _metrics.CheckpointFailed();
        Log.CheckpointFailed(_logger, error);
    }

    /// <summary>An application's event handler threw, and the stream goes on.</summary>
    public void HandlerFailed(Exception error) => Log.HandlerFailed(_logger, error);

    private static bool IsNew(string name, HashSet<string> named, int most)
    {
        lock (named)
        {
            return named.Count < most && named.Add(name);
        }
    }
}
