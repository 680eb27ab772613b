using System.IO.Compression;
using System.Runtime.CompilerServices;
using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Files;

/// <summary>A table on its way to a path or to standard output, in the format that the path's name asks for.</summary>
internal sealed class OutputTable : IDisposable
{
    // On digits, higher levels take several times as long and save a few percent.
    private const int GzipLevel = 2;

    private readonly OutputFile _file;
    private readonly Stream _content;

    public OutputTable(string? path, TableFormat? format, TableLayout layout, ResultShape shape, bool uncertainty)
    {
        path ??= Paths.Standard;
        var (named, isPacked) = ResultWriters.FormatOf(path);
        IsTerminal = path == Paths.Standard && !Console.IsOutputRedirected;
        if (IsTerminal && format is TableFormat.Parquet or TableFormat.Npy)
        {
            throw new UsageException("a terminal cannot show this format; give --output FILE");
        }

        if (format is null && Path.GetExtension(path).ToLowerInvariant()
            is ".xlsx" or ".xls" or ".ods" or ".npz" or ".mat" or ".h5" or ".feather"
            or ".zip" or ".zst" or ".bz2" or ".xz")
        {
            throw new UsageException(
                $"cannot write {path}: the formats are .csv, .tsv, .jsonl, .parquet and .npy, and .gz to pack them");
        }

        _file = OutputFile.Create(path);
        _content = isPacked ? Gzip(_file) : _file;
        try
        {
            Writer = ResultWriters.Create(format ?? named, _content, layout, shape, uncertainty);
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public ResultWriter Writer { get; }

    public bool IsTerminal { get; }

    /// <inheritdoc cref="OutputFile.IsMain"/>
    public bool IsMain
    {
        get => _file.IsMain;
        init => _file.IsMain = value;
    }

    /// <summary>Whether a reader has each row as soon as it is written.</summary>
    public bool IsDirect => _file.IsDirect && _content == _file && Writer.IsStreamed;

    /// <inheritdoc cref="OutputFile.Commit"/>
    public void Commit(bool isDurable = false)
    {
        Writer.Finish();
        if (_content != _file)
        {
            _content.Dispose();
        }

        _file.Commit(isDurable);
    }

    public void Dispose()
    {
        Writer.Dispose();
        _file.Dispose();
    }

    // A method of its own, so that the compression library loads only when needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static GZipStream Gzip(Stream file) =>
        new(file, new ZLibCompressionOptions { CompressionLevel = GzipLevel }, leaveOpen: true);
}
