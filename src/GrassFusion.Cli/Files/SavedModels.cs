using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Files;

/// <summary>Opens whatever a user may point at: a model file, a checkpoint, or a state folder.</summary>
internal static class SavedModels
{
    public static SavedState Open(string path)
    {
        if (Directory.Exists(path))
        {
            return SavedState.Load(StateFolder.FindCheckpoint(path)
                ?? throw new UsageException($"the folder {path} holds no checkpoint"));
        }

        if (!File.Exists(path))
        {
            throw new UsageException($"cannot read {path}: there is no such file");
        }

        return SavedState.Load(path);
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
        Open(path).Model ?? throw new UsageException($"{FileOf(path)} holds no model yet");
}
