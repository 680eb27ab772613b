using System.Text;
using System.Text.Unicode;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Brings text of any encoding to UTF-8.</summary>
internal static class TextEncodings
{
    // What most text that is not UTF-8 was saved in.
    private const int WindowsWestern = 1252;

    /// <summary>
    /// Rewrites the rows that are not valid UTF-8 from Windows-1252, and says whether there were any.
    /// </summary>
    public static bool RecodeInvalidRows(TableChunk chunk)
    {
        if (Utf8.IsValid(chunk.Text.Written))
        {
            return false;
        }

        foreach (ref Row row in chunk.Rows)
        {
            if (!Utf8.IsValid(chunk.Bytes(row)))
            {
                (row.Start, row.Length) = chunk.Store(DecodeLeniently(chunk.Bytes(row)));
            }
        }

        return true;
    }

    /// <summary>The encoding of that name, or null.</summary>
    public static Encoding? Find(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name)
                ?? Encoding.GetEncoding(name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>A byte-order mark outranks <paramref name="stated"/>. It stays in the text, as UTF-8.</summary>
    public static Stream ToUtf8(PeekableStream text, Encoding? stated)
    {
        Encoding? encoding = text.Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => null,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => stated,
        };
        return encoding is null or UTF8Encoding
            ? text
            : Encoding.CreateTranscodingStream(text, encoding, Encoding.UTF8, leaveOpen: true);
    }

    /// <summary>
    /// Decodes what is valid UTF-8 as such, and every other byte as Windows-1252, so that one stray byte spoils nothing
    /// else.
    /// </summary>
    private static string DecodeLeniently(ReadOnlySpan<byte> text)
    {
        Encoding legacy = CodePagesEncodingProvider.Instance.GetEncoding(WindowsWestern)!;
        char[] decoded = new char[text.Length];
        int length = 0;
        while (!text.IsEmpty)
        {
            Utf8.ToUtf16(text, decoded.AsSpan(length), out int read, out int written, replaceInvalidSequences: false);
            int stray = read < text.Length ? 1 : 0;
            length += written + legacy.GetChars(text.Slice(read, stray), decoded.AsSpan(length + written));
            text = text[(read + stray)..];
        }

        return new string(decoded, 0, length);
    }
}
