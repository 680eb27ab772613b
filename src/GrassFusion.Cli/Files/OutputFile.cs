using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Files;

/// <summary>
/// A file that appears whole or not at all: it is written under a temporary name, and renamed by <see cref="Commit"/>.
/// Standard output, pipes and devices are written directly. Nothing is buffered.
/// </summary>
internal sealed class OutputFile : Stream
{
    // EPIPE, which the runtime gives as the error's HResult.
    private const int BrokenPipeOnUnix = 32;

    private readonly Stream _stream;
    private readonly string _name;
    private readonly string? _target;
    private string? _partial;
    private long _written;

    private OutputFile(Stream stream, string name, string? target = null, string? partial = null)
    {
        (_stream, _name, _target, _partial) = (stream, name, target, partial);
    }

    /// <summary>Whether a reader sees each write at once.</summary>
    public bool IsDirect => _target is null;

    /// <summary>
    /// Whether the run is over when nobody reads this any more. Otherwise the rest is dropped, and the run's other
    /// files are still made.
    /// </summary>
    public bool IsMain { get; set; }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _written;

    public override long Position
    {
        get => _written;
        set => throw new NotSupportedException();
    }

    /// <exception cref="UsageException">The path cannot be written.</exception>
    public static OutputFile Create(string path)
    {
        if (path is Paths.Standard or "/dev/stdout")
        {
            return new OutputFile(StandardStreams.OpenOutput(), "standard output");
        }

        try
        {
            string target = Paths.Resolve(path);
            if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
            {
                throw new UsageException($"cannot write {path}: it is a folder");
            }

            var existing = new FileInfo(target);
            if (OpenDirect(path, existing) is { } direct)
            {
                return new OutputFile(direct, path);
            }

            string partial = $"{target}.{Environment.ProcessId}.partial";
            var file = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
            if (existing.Exists && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(file.SafeFileHandle, existing.UnixFileMode);
            }

            return new OutputFile(file, path, target, partial);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ => Cause(error),
            };
            throw new UsageException($"cannot write {path}: {cause}", error);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            _stream.Write(buffer);
            _written += buffer.Length;
        }
        catch (IOException error) when (error.HResult == BrokenPipeOnUnix)
        {
            if (IsMain)
            {
                throw new ClosedPipeException(error);
            }
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The runtime reports a file that is past the size limit as an argument out of range.
            throw new IOException(
                $"cannot write {_name}: {(error is IOException ? Cause(error) : "the file is too large")}", error);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <param name="isDurable">Whether to wait for the disk, because a checkpoint will count on this file.</param>
    public void Commit(bool isDurable = false)
    {
        if (isDurable && _partial is not null)
        {
            ((FileStream)_stream).Flush(flushToDisk: true);
        }

        _stream.Dispose();
        if (_partial is not null)
        {
            File.Move(_partial, _target!, overwrite: true);
            _partial = null;
        }
    }

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _stream.Dispose();
        if (_partial is not null)
        {
            File.Delete(_partial);
        }

        base.Dispose(disposing);
    }

    /// <summary>Null for an ordinary file. A named pipe looks like an empty one until it is opened.</summary>
    private static FileStream? OpenDirect(string path, FileInfo target)
    {
        bool isDevice = Paths.IsDevice(target.FullName);
        if (!isDevice && target is not { Exists: true, Length: 0 })
        {
            return null;
        }

        var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (isDevice || !file.CanSeek)
        {
            return file;
        }

        file.Dispose();
        return null;
    }

    /// <summary>The system's words, without the temporary name that the runtime adds.</summary>
    private static string Cause(Exception error) => error.Message.Split(" : ")[0];
}
