using System.Text;
using System.Text.Json;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>
/// Walks one record: an array of values, an object, or an object whose <c>values</c> is either. A nested member is
/// given as <c>outer.inner</c>, and the numbers in a nested array as <c>name_1</c>, <c>name_2</c> and so on.
/// </summary>
internal static class JsonLine
{
    // A key is copied for each member below it, so under a longer one the members stay one text.
    private const int LongestParentKey = 1024;

    private static readonly JsonReaderOptions Options =
        new() { MaxDepth = TableLimits.DeepestJson, AllowTrailingCommas = true };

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

            if (chunk.Bytes(line).TrimStart(" \t"u8) is [(byte)'[', .. var rest]
                && rest.TrimStart(" \t"u8) is [(byte)'[' or (byte)'{', ..])
            {
                return "it is an array of records";
            }

            new Walker(chunk, line.Start, sink, json).Container(ref json, [], inValues: false);
            json.Read();
            return null;
        }
        catch (JsonException error)
        {
            return IsTooDeep(chunk.Bytes(line))
                ? $"its JSON is more than {TableLimits.DeepestJson} levels deep, which is the limit"
                : $"it is not valid JSON at byte {error.BytePositionInLine + 1:N0}";
        }
        catch (InvalidOperationException)
        {
            return "it has a string that is not valid Unicode";
        }
    }

    /// <summary>Reads again, since the error may have come from a look ahead.</summary>
    private static bool IsTooDeep(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, Options);
        try
        {
            json.Read();
            json.Skip();
            return false;
        }
        catch (JsonException)
        {
            return json.CurrentDepth >= TableLimits.DeepestJson - 1;
        }
    }

    private static bool IsContainer(in Utf8JsonReader json) =>
        json.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;

    /// <summary>Looks ahead from the start of an object, on a copy of the reader.</summary>
    private static bool HasValues(Utf8JsonReader json)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            bool isValues = json.ValueTextEquals("values"u8);
            if (json.Read() && isValues && IsContainer(json))
            {
                return true;
            }

            json.Skip();
        }

        return false;
    }

    /// <summary>Looks ahead from the start of an array, on a copy of the reader.</summary>
    private static bool HoldsNumbers(Utf8JsonReader json)
    {
        while (json.Read() && (json.TokenType is JsonTokenType.Number or JsonTokenType.Null
            || (json.TokenType == JsonTokenType.String && NonFiniteWords.MayBeIn(json.ValueSpan))))
        {
        }

        return json.TokenType == JsonTokenType.EndArray;
    }

    /// <summary>A string's content, or any other value's JSON.</summary>
    private static Cell Value(ref Utf8JsonReader json, TableChunk chunk, int offset)
    {
        int start = (int)json.TokenStartIndex;
        if (json.TokenType == JsonTokenType.String)
        {
            return json.ValueIsEscaped
                ? chunk.Store(json.GetString())
                : new Cell(offset + start + 1, json.ValueSpan.Length);
        }

        json.Skip();
        return json.TokenType == JsonTokenType.Null
            ? default
            : new Cell(offset + start, (int)json.BytesConsumed - start);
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

    private ref struct Walker(TableChunk chunk, int offset, IJsonCellSink sink, Utf8JsonReader start)
    {
        private readonly Utf8JsonReader _start = start;
        private bool? _hasValues;

        public void Container(ref Utf8JsonReader json, scoped ReadOnlySpan<byte> parent, bool inValues)
        {
            for (int index = 0, depth = json.CurrentDepth; json.Read() && json.CurrentDepth > depth;)
            {
                if (json.TokenType == JsonTokenType.PropertyName)
                {
                    var key = json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
                    json.Read();
                    Member(ref json, parent.IsEmpty ? key : (byte[])[.. parent, (byte)'.', .. key], inValues);
                }
                else if (parent.IsEmpty)
                {
                    sink.Item(index++, Value(ref json, chunk, offset));
                }
                else
                {
                    byte[] key = [.. parent, .. Encoding.UTF8.GetBytes($"_{++index}")];
                    sink.Member(key, inValues, Value(ref json, chunk, offset));
                }
            }
        }

        private void Member(ref Utf8JsonReader json, scoped ReadOnlySpan<byte> key, bool inValues)
        {
            if (IsContainer(json) && !inValues && key.SequenceEqual("values"u8))
            {
                Container(ref json, [], inValues: true);
            }
            else if (IsContainer(json) && key.Length is > 0 and <= LongestParentKey && IsFlattened(json, inValues))
            {
                sink.Parent(key);
                Container(ref json, key, inValues);
            }
            else
            {
                sink.Member(key, inValues, Value(ref json, chunk, offset));
            }
        }

        /// <summary>Beside values, a member is carried as it stands.</summary>
        private bool IsFlattened(in Utf8JsonReader json, bool inValues) =>
            (inValues || !(_hasValues ??= HasValues(_start)))
            && (json.TokenType == JsonTokenType.StartObject || HoldsNumbers(json));
    }
}
