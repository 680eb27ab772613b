using System.IO.Compression;
using System.Runtime.CompilerServices;
using GrassFusion.Formats.Delimited;
using GrassFusion.Formats.Json;
using GrassFusion.Formats.Npy;
using GrassFusion.Formats.Parquet;
using GrassFusion.Formats.Reshaping;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Opening;

/// <summary>Tells an input's format from its first bytes, never from its name, and opens the source that reads it.</summary>
internal static class SourceOpener
{
    public static TableSource Open(Stream input, TableOptions options, Notes notes)
    {
        TableSource source = OpenFormat(input, options, notes);
        if (options.LongColumns is null && (!options.Transpose || source is NpySource))
        {
            return source;
        }

        using (source)
        {
            return options.Transpose ? Transposer.Open(source, options, notes) : new LongFormSource(source, options, notes);
        }
    }

    private static TableSource OpenFormat(Stream input, TableOptions options, Notes notes)
    {
        long? origin = input.CanSeek ? input.Position : null;
        PeekableStream content = Unpack(input, out bool isPacked);
        bool isNpy = content.Head.StartsWith(NpyHeader.Magic);
        if (isNpy || IsParquet(content.Head))
        {
            // Both are read by seeking, from the start of a file.
            return OpenBinary(input, scratch: origin == 0 && !isPacked ? null : ScratchFile.CopyOf(content), isNpy, options, notes);
        }

        ForeignFormats.RefuseKnown(content.Head);
        var window = new TextWindow(TextEncodings.ToUtf8(content, options.Encoding), isLive: origin is null);
        ForeignFormats.RefuseBinary(window.Unread);
        if (!window.HasEnded && window.WholeLines.IsEmpty)
        {
            throw LineReader.TooLong(1);
        }

        return options.Delimiter is null && JsonLinesSource.IsJson(window.Unread)
            ? OpenJson(input, origin, window, options, notes)
            : DelimitedSource.Open(window, options, notes);
    }

    /// <summary>A first column may be called PAR1 too, but what follows the format's mark is no text.</summary>
    private static bool IsParquet(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', (< (byte)' ' or > (byte)'~') and not ((byte)'\t' or (byte)'\r' or (byte)'\n'), ..];

    private static TableSource OpenBinary(Stream input, Stream? scratch, bool isNpy, TableOptions options, Notes notes)
    {
        Stream file = scratch ?? input;
        try
        {
            file.Position = 0;
            TableSource source = isNpy ? new NpySource(file, options.Transpose) : OpenParquet(file, notes);
            source.Scratch = scratch;
            return source;
        }
        catch
        {
            scratch?.Dispose();
            throw;
        }
    }

    /// <summary>Any line may bring a new key. A file is surveyed whole and read again, and a pipe as far as its sample goes.</summary>
    private static JsonLinesSource OpenJson(Stream input, long? origin, TextWindow window, TableOptions options, Notes notes)
    {
        if (origin is null)
        {
            JsonKeys sampled = JsonKeySurvey.Of(new TextWindow(window.WholeLines));
            if (!window.HasEnded && options is { Transpose: false, LongColumns: null })
            {
                sampled.Expect(options.ModelFeatures, options.FeatureColumns);
            }

            return new JsonLinesSource(window, sampled, notes);
        }

        JsonKeys keys = JsonKeySurvey.Of(window);
        input.Position = origin.Value;
        return new JsonLinesSource(new TextWindow(TextEncodings.ToUtf8(Unpack(input, out _), options.Encoding), isLive: false), keys, notes);
    }

    private static PeekableStream Unpack(Stream input, out bool isPacked)
    {
        var raw = new PeekableStream(input);
        isPacked = raw.Head is [0x1F, 0x8B, ..];
        return isPacked ? Gunzip(raw) : raw;
    }

    // These two are methods of their own so that their libraries load only when needed.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static PeekableStream Gunzip(Stream packed) => new(new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ParquetSource OpenParquet(Stream file, Notes notes) => new(file, notes);
}
