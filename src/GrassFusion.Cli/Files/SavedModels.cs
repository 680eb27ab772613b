using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.State;

namespace GrassFusion.Cli.Files;

/// <summary>Opens whatever a user may point at: a model file, a checkpoint, or a state folder.</summary>
internal static class SavedModels
{
    /// <summary>The checkpoint file at the path or in the folder, or null if the path is some other file.</summary>
    public static string? FindCheckpoint(string path)
    {
        if (Directory.Exists(path))
        {
            return StateFolder.FindCheckpoint(path)
                ?? throw new UsageException($"the folder {path} holds no checkpoint");
        }

        if (!File.Exists(path))
        {
            throw new UsageException($"cannot read {path}: there is no such file");
        }

        return Envelope.Checkpoint.Marks(path) ? path : null;
    }

    /// <summary>The file that holds the model: the path itself, or a state folder's checkpoint.</summary>
    public static string? FileOf(string? path) =>
        Directory.Exists(path) ? Path.Join(path, StateFolder.CheckpointName) : path;

    /// <summary>A long run must not fail at its end over the path of <c>--save-model</c>.</summary>
    public static void CheckWritable(string path)
    {
        try
        {
            ModelFile.EnsureReplaceable(
                path == Paths.Standard ? throw new IOException("a model needs a file name") : path);
        }
        catch (IOException error)
        {
            throw new UsageException($"--save-model: {error.Message}", error);
        }
    }

    public static SubspaceModel Load(string path) =>
        FindCheckpoint(path) is { } checkpoint ? ModelOfCheckpoint(checkpoint) : ModelFile.Load(path);

    private static SubspaceModel ModelOfCheckpoint(string path) =>
        Checkpoint.Load(path).Restore(new LearnerOptions()).Learner.Model
            ?? throw new UsageException($"{path} holds no model yet");
}
