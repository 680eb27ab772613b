namespace GrassFusion.Cli.Formats.Tables;

/// <summary>
/// Cuts text into rows at any line ending, and leaves out blank lines. Quoted cells of delimited text may span lines.
/// </summary>
/// <param name="window">The text.</param>
/// <param name="delimiter">The delimiter, or null where quotes do not hide a line ending.</param>
internal sealed class LineReader(TextWindow window, char? delimiter) : IRowReader
{
    // A quote that stays open for longer is a stray one, and must not swallow the rows below it.
    private const int LongestQuotedBreak = 1 << 20;

    // More blank lines than this at the end of a series are gaps.
    private const int MostPadding = 4096;

    // What a search gives in place of a length.
    private const int NeedsMore = -1;
    private const int Unclosed = -2;

    private long _line = 1;
    private bool _afterReturn;
    private bool _hasKeptBlankLine;

    /// <summary>
    /// Whether a blank line is a row, as in a single series. Those at the end are, if one before them was.
    /// </summary>
    public bool KeepsBlankLines { get; init; }

    public bool IsAtEnd => window.HasEnded && (_hasKeptBlankLine ? window.Unread.IsEmpty : HasOnlyBlanksLeft);

    private bool HasOnlyBlanksLeft => !window.Unread.ContainsAnyExcept(Blanks);

    // Old DOS programs end a file with Ctrl-Z.
    private static ReadOnlySpan<byte> Blanks => " \r\n\x1A"u8;

    public static TableException TooLong(long line) =>
        new($"line {line:N0} is longer than {TableLimits.LongestLineInMiB} MiB, which is the limit");

    /// <summary>The line breaks in text that keeps to one kind of them.</summary>
    public static int CountBreaks(ReadOnlySpan<byte> text) =>
        text.ContainsAny((byte)'\n', (byte)'\r') ? Math.Max(text.Count((byte)'\n'), text.Count((byte)'\r')) : 0;

    /// <summary>Passes over all lines before <paramref name="firstLine"/>, whatever they hold.</summary>
    public void SkipTo(long firstLine)
    {
        while (_line < firstLine && TryTake(wait: true, quotes: false, out _, out _))
        {
        }
    }

    public bool Read(TableChunk chunk, int mostRows)
    {
        while (chunk.Count < mostRows && chunk.Text.Length < TableChunk.MostBytes)
        {
            if (KeepsBlankLines && !_hasKeptBlankLine && HasOnlyBlanksLeft && window.Unread.Length < MostPadding)
            {
                // Only what follows tells gaps from the padding at a file's end.
                if (window.HasEnded || chunk.Count > 0)
                {
                    break;
                }

                window.ReadMore();
                continue;
            }

            long first = _line;
            if (!TryTake(
                wait: chunk.Count == 0,
                quotes: delimiter is not null,
                out ReadOnlySpan<byte> text,
                out string? problem))
            {
                break;
            }

            bool isGap = KeepsBlankLines && !text.ContainsAnyExcept((byte)' ');
            if (isGap || text.ContainsAnyExcept(Blanks))
            {
                _hasKeptBlankLine |= isGap;
                Cell stored = chunk.Store(text);
                chunk.Text.Append((byte)'\n');
                chunk.Add(new Row(stored.Start, stored.Length, first, problem));
            }
        }

        return chunk.Count > 0;
    }

    private bool TryTake(bool wait, bool quotes, out ReadOnlySpan<byte> row, out string? problem)
    {
        row = default;
        while (true)
        {
            if (_afterReturn && !window.Unread.IsEmpty)
            {
                window.Consume(window.Unread[0] == '\n' ? 1 : 0);
                _afterReturn = false;
            }

            ReadOnlySpan<byte> text = window.Unread;
            int length = FindEnd(text, quotes, out int innerBreaks, out problem);
            if ((length == NeedsMore ? text.Length : length) > TableLimits.LongestLine)
            {
                throw TooLong(_line);
            }

            if (length != NeedsMore && !text.IsEmpty)
            {
                row = text[..length];
                _afterReturn = length < text.Length && text[length] == '\r';
                window.Consume(Math.Min(length + 1, text.Length));
                _line += 1 + innerBreaks;
                return true;
            }

            if (window.HasEnded || !wait)
            {
                return false;
            }

            window.ReadMore();
        }
    }

    /// <summary>The length of the first row, or <see cref="NeedsMore"/>.</summary>
    private int FindEnd(ReadOnlySpan<byte> text, bool quotes, out int innerBreaks, out string? problem)
    {
        (innerBreaks, problem) = (0, null);
        for (int at = 0; ;)
        {
            int next = quotes
                ? text[at..].IndexOfAny((byte)'\n', (byte)'\r', (byte)'"')
                : text[at..].IndexOfAny((byte)'\n', (byte)'\r');
            if (next < 0)
            {
                return window.HasEnded ? text.Length : NeedsMore;
            }

            at += next;
            if (text[at] != '"')
            {
                return at;
            }

            int length = StartsCell(text, at) ? QuotedLength(text[at..]) : 1;
            if (length == NeedsMore)
            {
                return NeedsMore;
            }

            if (length == Unclosed)
            {
                (quotes, problem) = (false, "a quote is never closed");
                continue;
            }

            innerBreaks += CountBreaks(text.Slice(at, length));
            at += length;
        }
    }

    private bool StartsCell(ReadOnlySpan<byte> text, int at)
    {
        if (delimiter == ' ')
        {
            return at == 0 || text[at - 1] is (byte)' ' or (byte)'\t';
        }

        ReadOnlySpan<byte> before = text[..at].TrimEnd((byte)' ');
        return before.IsEmpty || before[^1] == delimiter;
    }

    /// <summary>A quote may hide a line ending only if its closing quote also ends the cell.</summary>
    private int QuotedLength(ReadOnlySpan<byte> text)
    {
        int closing = QuotedText.FindClosingQuote(text);
        ReadOnlySpan<byte> inside = closing < 0 ? text : text[..closing];
        bool spansLines = inside.ContainsAny((byte)'\n', (byte)'\r');
        if (spansLines && inside.Length > LongestQuotedBreak)
        {
            return Unclosed;
        }

        if (closing < 0 || closing == text.Length - 1)
        {
            return !window.HasEnded ? NeedsMore : closing < 0 ? Unclosed : text.Length;
        }

        byte after = text[closing + 1];
        return !spansLines || after == delimiter || after is (byte)'\n' or (byte)'\r' or (byte)' '
            ? closing + 1
            : Unclosed;
    }
}
