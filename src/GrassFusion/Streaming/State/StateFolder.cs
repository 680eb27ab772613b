using GrassFusion.Streaming.State;

namespace GrassFusion.Feeds;

/// <summary>A folder of checkpoints, owned by one stream at a time. It serves one caller at a time.</summary>
public sealed class StateFolder : IDisposable
{
    /// <summary>The name of the current checkpoint within the folder.</summary>
    public const string CheckpointName = "checkpoint";

    private const string LockName = "lock";

    private readonly FileStream _lock;
    private readonly string _checkpoint;
    private bool _isChecked;

    private StateFolder(string folder, FileStream held)
    {
        _lock = held;
        _checkpoint = Path.Combine(folder, CheckpointName);
    }

    /// <summary>
    /// Creates the folder if need be and locks it. The system frees the lock when the process ends, however it ends.
    /// </summary>
    /// <exception cref="StateFolderInUseException">Another stream has the folder.</exception>
    public static StateFolder Open(string folder)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        if (File.Exists(folder))
        {
            throw new IOException($"The state folder {folder} is a file.");
        }

        Directory.CreateDirectory(folder);
        var path = Path.Combine(folder, LockName);
        try
        {
            return new(
                Path.GetFullPath(folder), new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
        }
        catch (IOException error) when (IsSharingViolation(error))
        {
            throw new StateFolderInUseException(folder, error);
        }
    }

    /// <summary>
    /// The newest checkpoint file in a folder, or null. The previous one counts only once the current one has been
    /// removed.
    /// </summary>
    public static string? FindCheckpoint(string folder)
    {
        var current = Path.Combine(folder, CheckpointName);
        return Array.Find([current, current + AtomicFile.PreviousSuffix], File.Exists);
    }

    /// <summary>The checkpoint to go on from, or null in a new folder.</summary>
    /// <exception cref="InvalidDataException">
    /// It is damaged or newer. Falling back by itself would silently forget records and reuse ids.
    /// </exception>
    public Checkpoint? Load()
    {
        var path = FindCheckpoint(Path.GetDirectoryName(_checkpoint)!);
        try
        {
            var checkpoint = path is null ? null : Checkpoint.Load(path);
            _isChecked = true;
            return checkpoint;
        }
        catch (InvalidDataException error)
        {
            var fallback = path == _checkpoint && File.Exists(path + AtomicFile.PreviousSuffix)
                ? "go on from the previous checkpoint"
                : "start afresh";
            throw new InvalidDataException($"{error.Message} It was left as it is; move it away to {fallback}.", error);
        }
    }

    /// <summary>
    /// Replaces the checkpoint atomically and keeps the previous one. It never replaces one that cannot be loaded.
    /// </summary>
    public void Save(Checkpoint checkpoint)
    {
        ArgumentNullException.ThrowIfNull(checkpoint);
        ObjectDisposedException.ThrowIf(!_lock.CanWrite, this);
        if (!_isChecked)
        {
            Load();
        }

        AtomicFile.Write(_checkpoint, checkpoint.ToBytes(), isSoleWriter: true);
    }

    /// <summary>Frees the folder for another stream.</summary>
    public void Dispose() => _lock.Dispose();

    private static bool IsSharingViolation(IOException error)
    {
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMacOS = 35;
        const int SharingViolationOnWindows = unchecked((int)0x80070020);
        return error.HResult == (OperatingSystem.IsWindows() ? SharingViolationOnWindows
            : OperatingSystem.IsLinux() ? WouldBlockOnLinux
            : WouldBlockOnMacOS);
    }
}
