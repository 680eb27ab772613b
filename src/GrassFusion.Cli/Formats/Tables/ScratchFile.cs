namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A private temporary file that goes when it is closed, for what must be read twice.</summary>
internal static class ScratchFile
{
    /// <summary>Large enough that system calls cost little beside the copying.</summary>
    public const int BufferBytes = 1 << 16;

    public static FileStream Create()
    {
        string path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return new FileStream(
                path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes, FileOptions.DeleteOnClose);
        }

        // Without a name it also goes when the process is killed.
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        File.Delete(path);
        return file;
    }

    /// <param name="source">What is copied.</param>
    /// <param name="watch">Sees the count of bytes so far and the last of them, and may throw to stop.</param>
    public static FileStream CopyOf(Stream source, Action<long, ReadOnlySpan<byte>>? watch = null)
    {
        var file = Create();
        try
        {
            byte[] buffer = new byte[BufferBytes];
            for (int count; (count = source.Read(buffer)) > 0;)
            {
                watch?.Invoke(file.Position + count, buffer.AsSpan(0, count));
                file.Write(buffer, 0, count);
            }

            file.Position = 0;
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
