using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Arff;

/// <summary>Takes the words of one line of ARFF in turn. Unquoting changes the chunk's text.</summary>
internal struct ArffText(TableChunk chunk, Row row)
{
    private int _at = row.Start;

    /// <summary>Whether only blanks or a comment are left.</summary>
    public bool IsAtEnd => Peek() is null or '%';

    public bool HasOpenQuote { get; private set; }

    // The chunk's array is replaced when it grows.
    private readonly Span<byte> Bytes => chunk.Text.Bytes.AsSpan(0, row.Start + row.Length);

    /// <summary>Takes the mark if it comes next.</summary>
    public bool Take(char mark)
    {
        bool isNext = Peek() == mark;
        _at += isNext ? 1 : 0;
        return isNext;
    }

    /// <summary>
    /// A word in single or double quotes, or a bare one. A bare question mark is a gap, and so is empty.
    /// </summary>
    public Cell Word()
    {
        if (Peek() is ('\'' or '"') and var quote)
        {
            return Quoted(quote);
        }

        int start = _at, length = Bytes[start..].IndexOfAny(", \t{}"u8);
        _at = length < 0 ? Bytes.Length : start + length;
        return Bytes[start.._at] is [(byte)'?'] ? default : new Cell(start, _at - start);
    }

    private char? Peek()
    {
        while (_at < Bytes.Length && Bytes[_at] is (byte)' ' or (byte)'\t')
        {
            _at++;
        }

        return _at < Bytes.Length ? (char)Bytes[_at] : null;
    }

    private Cell Quoted(char quote)
    {
        int start = ++_at, end = start;
        for (; _at < Bytes.Length && Bytes[_at] != quote; _at++)
        {
            bool isEscape = Bytes[_at] == '\\' && _at + 1 < Bytes.Length;
            Bytes[end++] = !isEscape ? Bytes[_at] : Bytes[++_at] switch
            {
                (byte)'n' => (byte)'\n',
                (byte)'t' => (byte)'\t',
                (byte)'r' => (byte)'\r',
                var other => other,
            };
        }

        HasOpenQuote |= _at == Bytes.Length;
        _at = Math.Min(_at + 1, Bytes.Length);
        return new Cell(start, end - start);
    }
}
