using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Opening;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Cli.Files;

/// <summary>The table at a path or on standard input.</summary>
internal sealed class InputTable : IDisposable
{
    private readonly Stream _stream;
    private readonly long _origin;
    private readonly TableOptions _options;
    private readonly Notes _notes;

    private InputTable(string name, Stream stream, TableOptions options, Notes notes)
    {
        (Name, _stream, _options, _notes) = (name, stream, options, notes);
        (IsLive, _origin) = (!stream.CanSeek, stream.CanSeek ? stream.Position : 0);
        Reader = TableReader.Open(stream, options, notes);
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public TableReader Reader { get; private set; }

    /// <summary>Whether it is a pipe, which may be slow and may never end.</summary>
    public bool IsLive { get; }

    /// <summary>With <paramref name="readsTwice"/>, a pipe is first copied to a temporary file.</summary>
    /// <exception cref="UsageException">It cannot be opened, or is no table.</exception>
    public static InputTable Open(string path, TableOptions options, Notes notes, bool readsTwice = false)
    {
        if (path.Length == 0)
        {
            throw new UsageException("the input needs a file name");
        }

        string name = path == Paths.Standard ? "standard input" : path;
        Stream stream = path == Paths.Standard ? StandardStreams.OpenInput() : OpenFile(path);
        try
        {
            if (readsTwice && !stream.CanSeek)
            {
                using Stream pipe = stream;
                stream = ScratchFile.CopyOf(pipe);
            }

            return new InputTable(name, stream, options, notes);
        }
        catch (TableException error)
        {
            stream.Dispose();
            throw new UsageException($"{name}: {error.Message}", error);
        }
    }

    /// <summary>Replaces <see cref="Reader"/> with one at the first row.</summary>
    public void Rewind()
    {
        Reader.Dispose();
        _stream.Position = _origin;
        Reader = TableReader.Open(_stream, _options, _notes);
    }

    public void Dispose()
    {
        Reader.Dispose();
        _stream.Dispose();
    }

    private static FileStream OpenFile(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = Directory.Exists(path) ? "it is a folder" : error is FileNotFoundException or DirectoryNotFoundException ? "there is no such file" : error.Message;
            throw new UsageException($"cannot read {path}: {cause}", error);
        }
    }
}
