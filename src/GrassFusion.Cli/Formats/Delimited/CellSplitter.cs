using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Cuts one row of delimited text into trimmed, unquoted cells. CSV libraries decode to UTF-16 on one thread and know
/// neither runs of spaces nor how to go on after a stray quote. This works on the bytes, so that numbers can be copied
/// to the output.
/// </summary>
internal static class CellSplitter
{
    /// <summary>The delimiter that stands for runs of spaces and tabs.</summary>
    public const char Spaces = ' ';

    // One for each bit of a word.
    private const int BlockBytes = 64;

    /// <summary>Sets the first cells, and returns how many the row has. Unquoting changes the text.</summary>
    /// <param name="bytes">The chunk's text.</param>
    /// <param name="row">The row.</param>
    /// <param name="delimiter">An ASCII character.</param>
    /// <param name="cells">Room for the expected cells.</param>
    /// <param name="overflows">Whether a cell that found no room has content.</param>
    public static int Split(byte[] bytes, Row row, char delimiter, Span<Cell> cells, out bool overflows)
    {
        overflows = false;
        ReadOnlySpan<byte> text = bytes.AsSpan(row.Start, row.Length);
        bool isBare = delimiter != Spaces
            && !text.ContainsAny((byte)'"', (byte)' ', delimiter == '\t' ? (byte)' ' : (byte)'\t');
        return isBare && text.Count((byte)delimiter) < cells.Length
            ? SplitBare(text, row.Start, (byte)delimiter, cells)
            : SplitAny(bytes.AsSpan(0, row.Start + row.Length), row.Start, delimiter, cells, ref overflows);
    }

    /// <summary>
    /// The usual row, with no quotes or blanks. Its delimiters are found 64 bytes at a time, one bit for each.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int SplitBare(ReadOnlySpan<byte> text, int offset, byte delimiter, Span<Cell> cells)
    {
        int count = 0, start = 0, at = 0, lanes = Vector128<byte>.Count;
        var wanted = Vector128.Create(delimiter);
        for (; at + BlockBytes <= text.Length; at += BlockBytes)
        {
            ulong found = 0;
            for (int part = 0; part < BlockBytes; part += lanes)
            {
                found |= (ulong)Vector128.Equals(Vector128.Create(text[(at + part)..]), wanted)
                    .ExtractMostSignificantBits() << part;
            }

            for (; found != 0; found &= found - 1)
            {
                int end = at + BitOperations.TrailingZeroCount(found);
                cells[count++] = new Cell(offset + start, end - start);
                start = end + 1;
            }
        }

        for (; at < text.Length; at++)
        {
            if (text[at] == delimiter)
            {
                cells[count++] = new Cell(offset + start, at - start);
                start = at + 1;
            }
        }

        cells[count] = new Cell(offset + start, text.Length - start);
        return count + 1;
    }

    private static int SplitAny(Span<byte> text, int at, char delimiter, Span<Cell> cells, ref bool overflows)
    {
        for (int count = 0; ; count++, at++)
        {
            while (at < text.Length && IsBlank(text[at]) && (delimiter == Spaces || text[at] != delimiter))
            {
                at++;
            }

            if (at > text.Length || (at == text.Length && delimiter == Spaces))
            {
                return count;
            }

            int start = at;
            int closing = at < text.Length && text[at] == '"' ? QuotedText.FindClosingQuote(text[at..]) : -1;
            at += closing + 1;
            while (at < text.Length && (delimiter == Spaces ? !IsBlank(text[at]) : text[at] != delimiter))
            {
                at++;
            }

            Cell cell = Trim(text, start, at);
            if (closing > 0 && cell.Length == closing + 1)
            {
                cell = Trim(text, start + 1, start + 1 + QuotedText.Unescape(text.Slice(start + 1, closing - 1)));
            }

            if (count < cells.Length)
            {
                cells[count] = cell;
            }
            else
            {
                overflows |= !cell.IsEmpty;
            }
        }
    }

    private static Cell Trim(ReadOnlySpan<byte> text, int start, int end)
    {
        while (start < end && IsBlank(text[start]))
        {
            start++;
        }

        while (start < end && IsBlank(text[end - 1]))
        {
            end--;
        }

        return new Cell(start, end - start);
    }

    private static bool IsBlank(byte value) => value is (byte)' ' or (byte)'\t';
}
