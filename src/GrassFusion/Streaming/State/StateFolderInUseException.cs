namespace GrassFusion.Feeds;

/// <summary>
/// Another stream holds the folder's lock. Unlike other I/O errors, this one passes when that stream stops.
/// </summary>
public sealed class StateFolderInUseException : IOException
{
    internal StateFolderInUseException(string folder, Exception inner)
        : base(
            $"The state folder {folder} is in use by another stream. Stop that one, or give each its own folder.",
            inner)
    {
    }
}
