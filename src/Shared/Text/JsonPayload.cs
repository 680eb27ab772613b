using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace GrassFusion.Shared.Text;

/// <summary>What every reader of JSON messages does before it parses.</summary>
internal static class JsonPayload
{
    /// <summary>A record needs two levels; the rest is room for carried fields.</summary>
    public const int MaxDepth = 32;

    public static JsonReaderOptions ReaderOptions => new() { MaxDepth = MaxDepth };

    public static JsonDocumentOptions DocumentOptions => new() { MaxDepth = MaxDepth };

    public static ReadOnlySpan<byte> ByteOrderMark => [0xEF, 0xBB, 0xBF];

    /// <summary>
    /// Drops a byte order mark, and turns the bare <c>NaN</c> and <c>Infinity</c> that Python writes into <c>null</c>.
    /// </summary>
    public static ReadOnlyMemory<byte> Normalize(ReadOnlyMemory<byte> payload)
    {
        if (payload.Span.StartsWith(ByteOrderMark))
        {
            payload = payload[ByteOrderMark.Length..];
        }

        if (!NonFiniteWords.MayBeIn(payload.Span))
        {
            return payload;
        }

        var mended = new ByteBuffer();
        mended.Reserve(payload.Length);
        NonFiniteWords.Rewrite(payload.Span, mended, asStrings: false);
        return mended.Bytes.AsMemory(0, mended.Length);
    }

    /// <summary>A value as it was written.</summary>
    public static ReadOnlySpan<byte> TextOf(JsonElement value) => JsonMarshal.GetRawUtf8Value(value);

    /// <summary>The text of a string, and any other value as it was written.</summary>
    public static string PlainText(ReadOnlySpan<byte> json)
    {
        if (json[0] != '"')
        {
            return Encoding.UTF8.GetString(json);
        }

        var reader = new Utf8JsonReader(json);
        reader.Read();
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            // An escape of half a character has no text, and is no reason to lose its record.
            return Encoding.UTF8.GetString(reader.ValueSpan);
        }
    }

    /// <summary>Moves a reader of <paramref name="json"/> over the next value, and returns that value.</summary>
    public static ReadOnlyMemory<byte> NextValue(ref Utf8JsonReader reader, ReadOnlyMemory<byte> json)
    {
        reader.Read();
        var start = (int)reader.TokenStartIndex;
        reader.Skip();
        return json[start..(int)reader.BytesConsumed];
    }

    /// <summary>Ends an object whose members each began with a comma. The first comma becomes the brace.</summary>
    public static void CloseObject(this ByteBuffer json, int opening)
    {
        json.Append(json.Length == opening ? ",}"u8 : "}"u8);
        json.Bytes[opening] = (byte)'{';
    }

    /// <summary>What is first wrong with a text, or null if it is JSON.</summary>
    public static string? DescribeFirstError(ReadOnlySpan<byte> json)
    {
        try
        {
            var reader = new Utf8JsonReader(json, ReaderOptions);
            reader.Read();
            reader.Skip();
            reader.Read();
            return null;
        }
        catch (JsonException error)
        {
            return Describe(error);
        }
    }

    public static string Describe(JsonException error) =>
        error.Message.Contains("depth", StringComparison.Ordinal)
            && error.Message.Contains("maximum", StringComparison.Ordinal)
            ? $"The JSON is nested more than {MaxDepth} levels deep."
            : $"The text is not valid JSON at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}.";
}
