namespace GrassFusion.Formats.Tables;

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
            return new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes, FileOptions.DeleteOnClose);
        }

        // Without a name it also goes when the process is killed.
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, BufferBytes);
        File.Delete(path);
        return file;
    }

    public static FileStream CopyOf(Stream source)
    {
        var file = Create();
        try
        {
            source.CopyTo(file);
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
