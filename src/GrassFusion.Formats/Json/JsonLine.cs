using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Json;

/// <summary>Walks one line of JSON Lines: an array of values, a flat object, or an object whose <c>values</c> is either.</summary>
internal static class JsonLine
{
    private static readonly JsonReaderOptions Options = new() { MaxDepth = TableLimits.DeepestJson, AllowTrailingCommas = true };

    /// <summary>Gives the sink the row's cells, and returns what is wrong with the row, or null.</summary>
    public static string? Walk(TableChunk chunk, int index, IJsonCellSink sink)
    {
        Row row = chunk.Rows[index];
        Cell line = QuoteNonNumbers(chunk, new Cell(row.Start, row.Length));

        // A record on each line of one large array is as good as JSON Lines.
        var json = new Utf8JsonReader(chunk.Bytes(line).TrimEnd(", \t"u8), Options);
        try
        {
            json.Read();
            if (json.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            {
                return "it is not a JSON object or array";
            }

            if (chunk.Bytes(line).TrimStart(" \t"u8) is [(byte)'[', .. var rest] && rest.TrimStart(" \t"u8) is [(byte)'[' or (byte)'{', ..])
            {
                return "it is an array of records";
            }

            WalkContainer(ref json, chunk, line.Start, sink, inValues: false);
            json.Read();
            return null;
        }
        catch (JsonException error)
        {
            return json.CurrentDepth >= TableLimits.DeepestJson - 1
                ? $"its JSON is more than {TableLimits.DeepestJson} levels deep, which is the limit"
                : $"it is not valid JSON at byte {error.BytePositionInLine + 1:N0}";
        }
        catch (InvalidOperationException)
        {
            return "it has a string that is not valid Unicode";
        }
    }

    private static void WalkContainer(ref Utf8JsonReader json, TableChunk chunk, int offset, IJsonCellSink sink, bool inValues)
    {
        if (json.TokenType == JsonTokenType.StartArray)
        {
            for (int index = 0; json.Read() && json.TokenType != JsonTokenType.EndArray; index++)
            {
                sink.Item(index, Value(ref json, chunk, offset));
            }

            return;
        }

        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            ReadOnlySpan<byte> key = json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
            json.Read();
            if (!inValues && json.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject && key.SequenceEqual("values"u8))
            {
                WalkContainer(ref json, chunk, offset, sink, inValues: true);
            }
            else
            {
                sink.Member(key, inValues, Value(ref json, chunk, offset));
            }
        }
    }

    /// <summary>A string's content, or any other value's JSON.</summary>
    private static Cell Value(ref Utf8JsonReader json, TableChunk chunk, int offset)
    {
        int start = (int)json.TokenStartIndex;
        if (json.TokenType == JsonTokenType.String)
        {
            return json.ValueIsEscaped ? chunk.Store(json.GetString()) : new Cell(offset + start + 1, json.ValueSpan.Length);
        }

        json.Skip();
        return json.TokenType == JsonTokenType.Null ? default : new Cell(offset + start, (int)json.BytesConsumed - start);
    }

    /// <summary>As strings, NaN and Infinity are read like any table's.</summary>
    private static Cell QuoteNonNumbers(TableChunk chunk, Cell line)
    {
        if (!NonFiniteWords.MayBeIn(chunk.Bytes(line)))
        {
            return line;
        }

        int start = chunk.Text.Length;
        NonFiniteWords.Rewrite(chunk.Bytes(line), chunk.Text, asStrings: true);
        return new Cell(start, chunk.Text.Length - start);
    }
}
