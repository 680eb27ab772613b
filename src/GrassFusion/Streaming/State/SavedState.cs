using GrassFusion.Streaming;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.State;

namespace GrassFusion.Feeds;

/// <summary>What a model file or a checkpoint holds.</summary>
public sealed class SavedState
{
    private SavedState(int format, IReadOnlyList<string> features, SubspaceModel? model) =>
        (Format, Features, Model) = (format, features, model);

    /// <summary>The version of the file's format.</summary>
    public int Format { get; }

    /// <summary>The features, in order.</summary>
    public IReadOnlyList<string> Features { get; }

    /// <summary>The model, which is null in a checkpoint from before the first.</summary>
    public SubspaceModel? Model { get; }

    /// <summary>The number of the last record that a checkpoint covers. Null for a model file.</summary>
    public long? Records { get; private init; }

    /// <summary>The records that a checkpoint keeps to learn from.</summary>
    public int ReservoirRecords { get; private init; }

    /// <summary>The outliers in a checkpoint that wait for a solve.</summary>
    public int QueuedOutliers { get; private init; }

    /// <summary>The units whose pasts a checkpoint keeps.</summary>
    public int Units { get; private init; }

    /// <summary>Reads either kind of file. It takes no lock, so it also works beside a running stream.</summary>
    /// <exception cref="InvalidDataException">It is damaged, has a newer format or is of neither kind.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static SavedState Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (!Envelope.Checkpoint.Marks(path))
        {
            var payload = Envelope.Model.OpenFile(path);
            var model = ModelFile.Decode(payload, path);
            return new(payload.Format, model.Features, model);
        }

        var checkpoint = Checkpoint.Load(path);
        var (learner, units) = checkpoint.Restore(new LearnerOptions(), int.MaxValue);
        return new(checkpoint.Format, checkpoint.Features, learner.Model)
        {
            Records = checkpoint.Records,
            ReservoirRecords = learner.ReservoirRecords,
            QueuedOutliers = learner.QueuedOutliers,
            Units = units.Count,
        };
    }
}
