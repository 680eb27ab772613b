namespace GrassFusion.Streaming.State;

/// <summary>
/// Another stream holds the folder's lock. Unlike other I/O errors, this one passes when that stream stops.
/// </summary>
internal sealed class StateFolderInUseException(string folder, Exception inner)
    : IOException(
        $"The state folder {folder} is in use by another stream. Stop that one, or give each its own folder.", inner);
