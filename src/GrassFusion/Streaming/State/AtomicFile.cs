using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace GrassFusion.Streaming.State;

/// <summary>
/// Replaces a file so that a crash or a power cut at any moment leaves either the old content or the new.
/// </summary>
internal static class AtomicFile
{
    public const string PreviousSuffix = ".previous";

    private const string PartialSuffix = ".partial";

    /// <summary>
    /// The old content stays beside the file, under <see cref="PreviousSuffix"/>, and its permissions carry over.
    /// </summary>
    /// <param name="path">The file to replace or create.</param>
    /// <param name="content">Its new content.</param>
    /// <param name="isSoleWriter">
    /// A sole writer reuses one temporary name, so that crashes leave no pile of files. Others must not share one.
    /// </param>
    public static void Write(string path, ReadOnlySpan<byte> content, bool isSoleWriter)
    {
        var partial = isSoleWriter ? path + PartialSuffix : $"{path}.{Path.GetRandomFileName()}{PartialSuffix}";
        var file = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        try
        {
            using (file)
            {
                KeepPermissions(path, file);
                file.Write(content);
                file.Flush(flushToDisk: true);
            }

            if (File.Exists(path))
            {
                File.Replace(partial, path, path + PreviousSuffix);
            }
            else
            {
                File.Move(partial, path, overwrite: true);
            }
        }
        catch
        {
            File.Delete(partial);
            throw;
        }

        FlushFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    private static void KeepPermissions(string old, FileStream file)
    {
        // Only when they differ, because some mounted file systems refuse any change of mode.
        if (!OperatingSystem.IsWindows() && File.Exists(old) && File.GetUnixFileMode(old) is var mode
            && mode != File.GetUnixFileMode(file.SafeFileHandle))
        {
            File.SetUnixFileMode(file.SafeFileHandle, mode);
        }
    }

    /// <summary>On Unix a rename is durable only once its folder is flushed, and .NET will not open a folder.</summary>
    private static void FlushFolder(string folder)
    {
        const int ReadOnly = 0;
        if (!OperatingSystem.IsWindows()
            && Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Open(byte[] path, int flags);
}
