using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Text in double quotes, where a quote is written twice.</summary>
internal static class QuotedText
{
    /// <summary>The place of the quote that closes the one at the start, or -1.</summary>
    public static int FindClosingQuote(ReadOnlySpan<byte> text)
    {
        for (int at = 1; ; at += 2)
        {
            int next = text[at..].IndexOf((byte)'"');
            if (next < 0)
            {
                return -1;
            }

            at += next;
            if (at + 1 == text.Length || text[at + 1] != '"')
            {
                return at;
            }
        }
    }

    /// <summary>
    /// Writes a cell, in quotes if it needs them. Semicolons and tabs count, since a spreadsheet may take either for
    /// the delimiter.
    /// </summary>
    public static void Write(ReadOnlySpan<byte> text, byte delimiter, ByteBuffer output)
    {
        if (!text.Contains(delimiter) && !text.ContainsAny("\"\r\n;\t"u8))
        {
            output.Append(text);
            return;
        }

        output.Append((byte)'"');
        for (int quote; (quote = text.IndexOf((byte)'"')) >= 0; text = text[(quote + 1)..])
        {
            output.Append(text[..(quote + 1)]);
            output.Append((byte)'"');
        }

        output.Append(text);
        output.Append((byte)'"');
    }

    /// <summary>Makes doubled quotes single, in place, and returns the new length.</summary>
    public static int Unescape(Span<byte> inside)
    {
        int length = inside.IndexOf((byte)'"');
        if (length < 0)
        {
            return inside.Length;
        }

        for (int at = length; at < inside.Length; length++)
        {
            inside[length] = inside[at];
            at += inside[at] == '"' ? 2 : 1;
        }

        return length;
    }
}
