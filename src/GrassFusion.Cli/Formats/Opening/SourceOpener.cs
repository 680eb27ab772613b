using System.IO.Compression;
using System.Runtime.CompilerServices;
using GrassFusion.Cli.Formats.Arff;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Excel;
using GrassFusion.Cli.Formats.Gathering;
using GrassFusion.Cli.Formats.Joining;
using GrassFusion.Cli.Formats.Json;
using GrassFusion.Cli.Formats.Npy;
using GrassFusion.Cli.Formats.Parquet;
using GrassFusion.Cli.Formats.Reshaping;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Opening;

/// <summary>
/// Tells an input's format from its first bytes, never from its name, and opens the source that reads it.
/// </summary>
/// <param name="options">What the user says of the table.</param>
/// <param name="notes">Hears of guesses.</param>
/// <param name="isInArchive">Whether the input came out of one. Each further packing would multiply the cost.</param>
internal sealed class SourceOpener(TableOptions options, Notes notes, bool isInArchive = false)
{
    public TableSource Open(Stream input) => InWideForm(OpenFormat(input));

    public TableSource Open(IReadOnlyList<TableFile> files) => InWideForm(Join(files, isInArchive));

    /// <summary>A first column may be called PAR1 too, but what follows the format's mark is no text.</summary>
    private static bool IsParquet(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8)
        && head is [_, _, _, _, (< (byte)' ' or > (byte)'~') and not ((byte)'\t' or (byte)'\r' or (byte)'\n'), ..];

    private static bool IsZip(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    private static TableException PackedTwice() =>
        new("the archive holds a file that is packed again; unpack it first");

    /// <summary>Gives the source a stream to close, and closes it if no source comes.</summary>
    private static TableSource Owning(Stream stream, Func<Stream, TableSource> open)
    {
        try
        {
            return open(stream).Owning(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static PeekableStream Unpack(PeekableStream raw) => raw.Head is [0x1F, 0x8B, ..] ? Gunzip(raw) : raw;

    // Here and below, a method of its own lets a library load only when it is needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static PeekableStream Gunzip(Stream packed) =>
        new(new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true));

    private TableSource InWideForm(TableSource source)
    {
        if (options.Every is null && options.LongColumns is null && !ReadingColumns.IsKnownExport(source))
        {
            return source;
        }

        using (source)
        {
            return options is { Every: null, LongColumns: not null }
                ? new LongFormSource(source, options, notes)
                : new GatheredSource(source, options, notes);
        }
    }

    private JoinedSource Join(IReadOnlyList<TableFile> files, bool areInArchive) => new(
        files,
        (file, heard) => Owning(file.Open(), new SourceOpener(options, heard, areInArchive).OpenFormat),
        options,
        notes);

    private TableSource OpenFormat(Stream input)
    {
        long? origin = input.CanSeek ? input.Position : null;
        var raw = new PeekableStream(input);
        PeekableStream content = Unpack(raw);
        if (isInArchive && content != raw)
        {
            throw PackedTwice();
        }

        if (options.Sheet is not null && !IsZip(content.Head))
        {
            throw new TableException("--sheet is for .xlsx workbooks, and the input is none");
        }

        if (!content.Head.StartsWith(NpyHeader.Magic) && !IsParquet(content.Head) && !IsZip(content.Head))
        {
            return Transposed(OpenText(input, origin, content));
        }

        // These are read by seeking, from the start of a file.
        return origin == 0 && content == raw
            ? OpenBinary(input, content)
            : Owning(Unpacking.ToScratch(content, raw), file => OpenBinary(file, content));
    }

    private TableSource Transposed(TableSource source)
    {
        if (!options.Transpose)
        {
            return source;
        }

        using (source)
        {
            return Transposer.Open(source, options, notes);
        }
    }

    private TableSource OpenBinary(Stream file, PeekableStream content)
    {
        file.Position = 0;
        return IsZip(content.Head) ? OpenZip(file)
            : IsParquet(content.Head) ? Transposed(OpenParquet(file))
            : new NpySource(file, options.Transpose);
    }

    private TableSource OpenText(Stream input, long? origin, PeekableStream content)
    {
        ForeignFormats.RefuseKnown(content.Head);
        var window = new TextWindow(TextEncodings.ToUtf8(content, options.Encoding), isLive: origin is null);
        ForeignFormats.RefuseBinary(window.Unread);
        if (options.Delimiter is null && JsonLayout.IsJson(window.Unread))
        {
            return OpenJson(input, origin, window);
        }

        ForeignFormats.RefuseLineProtocol(options.Delimiter is null ? window.WholeLines : []);
        return !window.HasEnded && window.WholeLines.IsEmpty ? throw LineReader.TooLong(1)
            : options.Delimiter is null && ArffSource.IsArff(window.Unread) ? new ArffSource(window, notes)
            : DelimitedSource.Open(window, options, notes);
    }

    /// <summary>
    /// Any record may bring a new key. A file is surveyed whole and read again, and a pipe as far as its sample goes.
    /// </summary>
    private TableSource OpenJson(Stream input, long? origin, TextWindow window)
    {
        JsonLayout layout = JsonLayout.Of(window.Unread);
        if (layout.Member is { } member)
        {
            notes.Add($"the records are those under {UserText.Quote(member)}, and the rest of the JSON is left out");
        }

        // Only a file's end shows whether an object that outgrows the sample is all of it.
        bool mayBeOneObject = layout is { IsLines: false, Member: null } && origin is not null
            && window.Unread is [(byte)'{', ..] && JsonValueReader.LengthOfValue(window.Unread) is null;
        while (mayBeOneObject && !window.HasEnded && window.Unread.Length <= TableLimits.LongestLine)
        {
            window.ReadMore();
        }

        if (layout.Member is null && window.HasEnded
            && JsonColumnsSource.TryOpen(window.Unread, options, notes) is { } columns)
        {
            return columns;
        }

        if (origin is null)
        {
            var sample = new TextWindow(!layout.IsLines ? window.Unread
                : window.WholeLines.IsEmpty ? throw LineReader.TooLong(1)
                : window.WholeLines);
            JsonKeys sampled = JsonKeySurvey.Of(layout.Rows(sample), window.HasEnded ? notes : new Notes());
            if (!window.HasEnded && options is { Transpose: false, LongColumns: null, Every: null })
            {
                sampled.Expect(options.ModelFeatures, options.FeatureColumns);
            }

            return new JsonSource(layout.Rows(window), sampled, notes);
        }

        JsonKeys keys = JsonKeySurvey.Of(layout.Rows(window), notes);
        input.Position = origin.Value;
        Stream again = TextEncodings.ToUtf8(Unpack(new PeekableStream(input)), options.Encoding);
        return new JsonSource(layout.Rows(new TextWindow(again, isLive: false)), keys, notes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private TableSource OpenZip(Stream file)
    {
        // The archive owns nothing but its index, and the joined source reads from it later.
        ZipArchive archive = Unpacking.OpenArchive(file);
        return Workbook.IsWorkbook(archive) ? Transposed(Workbook.Open(file, archive, options, notes))
            : isInArchive ? throw PackedTwice()
            : Join(Unpacking.TablesIn(archive, notes), areInArchive: true);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ParquetSource OpenParquet(Stream file) => new(file, notes);
}
