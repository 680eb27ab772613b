using System.Text;
using System.Text.Json;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>How a JSON text lays out its records.</summary>
/// <param name="IsLines">Whether each has a line of its own, so that damage costs no other.</param>
/// <param name="Wrapped">Where the array of records begins, if it is a member of one large object.</param>
/// <param name="Member">That member's name.</param>
internal sealed record JsonLayout(bool IsLines, int? Wrapped = null, string? Member = null)
{
    public static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>Whether text starts as JSON does, and not as a title or a name in brackets.</summary>
    public static bool IsJson(ReadOnlySpan<byte> start)
    {
        ReadOnlySpan<byte> text = WithoutRemarks(start), rest = text.IsEmpty ? [] : text[1..].TrimStart(Blanks);
        return text switch
        {
            [(byte)'{', ..] => rest is [(byte)'"' or (byte)'}', ..],
            [(byte)'[', ..] => (!rest.IsEmpty && "{[]-\"0123456789"u8.Contains(rest[0]))
                || rest.StartsWith("null"u8) || rest.StartsWith("NaN"u8),
            _ => false,
        };
    }

    /// <summary>A comment, or Markdown's fence.</summary>
    public static bool IsRemark(ReadOnlySpan<byte> line) =>
        line.StartsWith("#"u8) || line.StartsWith("//"u8) || line.StartsWith("```"u8);

    public static JsonLayout Of(ReadOnlySpan<byte> sample)
    {
        ReadOnlySpan<byte> text = WithoutRemarks(sample), first = FirstLine(text);
        ReadOnlySpan<byte> second = FirstLine(text[first.Length..].TrimStart("\r\n"u8));
        if (text[0] == '[' && text[1..].TrimStart(Blanks) is [(byte)'{' or (byte)'[' or (byte)']', ..])
        {
            ReadOnlySpan<byte> item = second.Trim(" \t,"u8);
            return new(IsLines: first.Trim(Blanks).Length == 1 && IsWhole(item) && !item.StartsWith("[{"u8));
        }

        if (text[0] == '{' && FindRecords(text) is var (start, member))
        {
            return new(IsLines: false, sample.Length - text.Length + start, member);
        }

        bool goesOn = second is [(byte)' ' or (byte)'\t' or (byte)'"', ..] && !IsWhole(second.Trim(" \t,"u8));
        return new(IsLines: IsWhole(first.Trim(" \t,"u8)) || !goesOn);
    }

    public IRowReader Rows(TextWindow window) =>
        IsLines ? new LineReader(window, delimiter: null) : new JsonValueReader(window, Wrapped);

    private static ReadOnlySpan<byte> WithoutRemarks(ReadOnlySpan<byte> text)
    {
        text = text.TrimStart(Blanks);
        while (IsRemark(text) && FirstLine(text).Length < text.Length)
        {
            text = text[FirstLine(text).Length..].TrimStart(Blanks);
        }

        return text;
    }

    private static ReadOnlySpan<byte> FirstLine(ReadOnlySpan<byte> text) =>
        text.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var end ? text[..end] : text;

    private static bool IsWhole(ReadOnlySpan<byte> line) =>
        line is [(byte)'{' or (byte)'[', ..] && JsonValueReader.LengthOfValue(line) == line.Length;

    /// <summary>An array of records that makes up most of the text, within the text's only object.</summary>
    private static (int Start, string Member)? FindRecords(ReadOnlySpan<byte> text)
    {
        if (JsonValueReader.LengthOfValue(text) is { } whole && text[whole..].ContainsAnyExcept(Blanks))
        {
            return null;
        }

        var json = new Utf8JsonReader(text, isFinalBlock: false, default);
        try
        {
            for (ReadOnlySpan<byte> member = []; json.Read();)
            {
                member = json.TokenType == JsonTokenType.PropertyName ? json.ValueSpan : member;
                ReadOnlySpan<byte> value = text[(int)json.TokenStartIndex..];
                if (json.TokenType != JsonTokenType.StartArray)
                {
                    continue;
                }

                if (value[1..].TrimStart(Blanks) is [(byte)'{' or (byte)'[', ..]
                    && 2L * (JsonValueReader.LengthOfValue(value) ?? value.Length) > text.Length)
                {
                    return (text.Length - value.Length, Encoding.UTF8.GetString(member));
                }

                if (!json.TrySkip())
                {
                    break;
                }
            }
        }
        catch (JsonException)
        {
            // It is then read as a record, which names the damage and its place.
        }

        return null;
    }
}
