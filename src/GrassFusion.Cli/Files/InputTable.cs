using GrassFusion.Cli.Formats.Joining;
using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Files;

/// <summary>The table in one file, in several, or on standard input.</summary>
internal sealed class InputTable : IDisposable
{
    private readonly Stream? _stream;
    private readonly Func<TableReader> _open;

    private InputTable(string name, Stream? stream, Func<TableReader> open)
    {
        (Name, _stream, _open, IsLive) = (name, stream, open, stream is { CanSeek: false });
        try
        {
            Reader = open();
        }
        catch (TableException error)
        {
            stream?.Dispose();
            throw new UsageException($"{name}: {error.Message}", error);
        }
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    public TableReader Reader { get; private set; }

    /// <summary>Whether it is a pipe, which may be slow and may never end.</summary>
    public bool IsLive { get; }

    /// <summary>With <paramref name="readsTwice"/>, a pipe is first copied to a temporary file.</summary>
    /// <exception cref="UsageException">It cannot be opened, or is no table.</exception>
    public static InputTable Open(InputFiles input, TableOptions options, Notes notes, bool readsTwice = false)
    {
        if (input.Several is { } files)
        {
            FoundFiles.NoteLeftOut(input.LeftOut, notes);
            return new InputTable(input.Name, stream: null, () => TableReader.Open(files, options, notes));
        }

        bool isStandard = input.Name == Paths.Standard;
        Stream stream = isStandard ? StandardStreams.OpenInput() : InputFiles.Open(input.Name);
        if (readsTwice && !stream.CanSeek)
        {
            using Stream pipe = stream;
            stream = ScratchFile.CopyOf(pipe);
        }

        long? origin = stream.CanSeek ? stream.Position : null;
        return new InputTable(isStandard ? "standard input" : input.Name, stream, () =>
        {
            if (origin is not null)
            {
                stream.Position = origin.Value;
            }

            return TableReader.Open(stream, options, notes);
        });
    }

    /// <summary>Replaces <see cref="Reader"/> with one at the first row.</summary>
    public void Rewind()
    {
        Reader.Dispose();
        Reader = _open();
    }

    public void Dispose()
    {
        Reader.Dispose();
        _stream?.Dispose();
    }
}
