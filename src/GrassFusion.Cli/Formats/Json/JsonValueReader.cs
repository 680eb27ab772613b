using System.Buffers;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>
/// Cuts an array of records, or records that each span lines, into rows. It only matches brackets, so that the rows can
/// be parsed on any thread, and holds one record at a time.
/// </summary>
internal sealed class JsonValueReader : IRowReader
{
    private static readonly SearchValues<byte> Marks = SearchValues.Create("\"{}[]"u8);
    private static readonly SearchValues<byte> EndsOfString = SearchValues.Create("\"\\\n"u8);

    private readonly TextWindow _window;
    private readonly bool _endsWithArray;
    private long _line = 1;
    private int _openArrays;
    private bool _hasEnded;

    /// <param name="window">The text.</param>
    /// <param name="wrapped">Where the only array to read begins among the unread bytes, or null to read all.</param>
    public JsonValueReader(TextWindow window, int? wrapped)
    {
        (_window, _endsWithArray) = (window, wrapped is not null);
        Consume(wrapped ?? 0);
    }

    public bool IsAtEnd => _hasEnded || (_window.HasEnded && _window.Unread.TrimStart(" \t\r\n,]"u8).IsEmpty);

    /// <summary>The length of the object or array at the start, or null if it does not end.</summary>
    public static int? LengthOfValue(ReadOnlySpan<byte> text)
    {
        for (int at = 0, depth = 0, next; (next = text[at..].IndexOfAny(Marks)) >= 0;)
        {
            at += next + 1;
            depth += text[at - 1] switch { (byte)'"' => 0, (byte)'{' or (byte)'[' => 1, _ => -1 };
            at = text[at - 1] == '"' ? EndOfString(text, at) : at;
            if (depth == 0)
            {
                return at;
            }
        }

        return null;
    }

    public bool Read(TableChunk chunk, int mostRows)
    {
        while (chunk.Count < mostRows && chunk.Text.Length < TableChunk.MostBytes && !IsAtEnd)
        {
            Consume(_window.Unread.Length - _window.Unread.TrimStart(" \t\r\n,"u8).Length);
            if (TakeNext(chunk))
            {
                continue;
            }

            if (chunk.Count > 0)
            {
                break;
            }

            _window.ReadMore();
        }

        return chunk.Count > 0;
    }

    /// <summary>No string holds a line break, so a lost quote costs only its line.</summary>
    private static int EndOfString(ReadOnlySpan<byte> text, int at)
    {
        while (at < text.Length && text[at..].IndexOfAny(EndsOfString) is >= 0 and var next)
        {
            if (text[at + next] != '\\')
            {
                return at + next + 1;
            }

            at += next + 2;
        }

        return text.Length;
    }

    /// <summary>Takes a bracket of the array or a record. False if that needs more text.</summary>
    private bool TakeNext(TableChunk chunk)
    {
        ReadOnlySpan<byte> text = _window.Unread;

        // Within the array, an array of values is a record, and one of objects is a part, as for each of several
        // sensors.
        ReadOnlySpan<byte> content = text is [(byte)'[', .. var rest] ? rest.TrimStart(JsonLayout.Blanks) : [];
        bool opens = content is [(byte)'{', ..] || (_openArrays == 0 && content is [(byte)'[' or (byte)']', ..]);
        if (opens || (_openArrays > 0 && text is [(byte)']', ..]))
        {
            _openArrays += opens ? 1 : -1;
            _hasEnded = _openArrays == 0 && _endsWithArray;
            Consume(1);
            return true;
        }

        // What is no record ends with its line, or where the next may begin.
        int? length = text is [(byte)'{' or (byte)'[', ..] ? LengthOfValue(text)
            : !text.IsEmpty && text[1..].IndexOfAny("\r\n{]"u8) is >= 0 and var end ? end + 1
            : null;
        if ((length ?? text.Length) > TableLimits.LongestLine)
        {
            throw new TableException($"the record that starts on line {_line:N0} is longer than "
                + $"{TableLimits.LongestLineInMiB} MiB, which is the limit");
        }

        if (length is null && !_window.HasEnded)
        {
            return false;
        }

        string? problem = length is null && text[0] is (byte)'{' or (byte)'['
            ? "it is never closed, so all that follows is part of it"
            : null;
        Cell stored = chunk.Store(text[..(length ?? text.Length)]);
        chunk.Text.Append((byte)'\n');
        chunk.Add(new Row(stored.Start, stored.Length, _line, problem));
        Consume(stored.Length);
        return true;
    }

    private void Consume(int count)
    {
        _line += _window.Unread[..count].Count((byte)'\n');
        _window.Consume(count);
    }
}
