using System.Text.Json;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Requests;

/// <summary>Cuts JSON into its records.</summary>
internal static class JsonRecordList
{
    /// <summary>Takes one record, an array of them, Telegraf's batch of metrics, or a record on each line.</summary>
    /// <exception cref="TooManyRecordsException">There are more than <paramref name="mostRecords"/>.</exception>
    /// <exception cref="InvalidDataException">The text is not JSON.</exception>
    public static RecordList Split(ReadOnlyMemory<byte> text, int mostRecords)
    {
        var json = JsonPayload.Normalize(text).Span;
        try
        {
            // The list is one more level above its records.
            var reader = new Utf8JsonReader(json, new JsonReaderOptions { MaxDepth = JsonPayload.MaxDepth + 1 });
            reader.Read();
            var isBatch = TryEnterMetrics(ref reader);
            var isArray = reader.TokenType == JsonTokenType.StartArray;
            var list = new RecordList(isArray ? ListShape.Array : ListShape.Single, mostRecords);
            while (isArray && reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            {
                var start = (int)reader.TokenStartIndex;
                reader.Skip();
                list.Add(json[start..(int)reader.BytesConsumed]);
            }

            if (!isArray)
            {
                reader.Skip();
                if (IsFirstLine(json, (int)reader.BytesConsumed))
                {
                    return SplitLines(text.Span, mostRecords);
                }

                list.Add(json);
            }

            // Throws if anything but white space follows.
            _ = (!isBatch || reader.Read()) && reader.Read();
            return list;
        }
        catch (JsonException error)
        {
            throw new InvalidDataException(JsonPayload.Describe(error), error);
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException("The JSON holds an escape that is not a whole character.", error);
        }
    }

    /// <summary>Takes each line that is not blank for a record, so that a damaged one costs no other.</summary>
    /// <exception cref="TooManyRecordsException">There are more than <paramref name="mostRecords"/>.</exception>
    public static RecordList SplitLines(ReadOnlySpan<byte> text, int mostRecords)
    {
        var list = new RecordList(ListShape.Lines, mostRecords);
        foreach (var line in text.Split((byte)'\n'))
        {
            if (text[line].Trim(" \t\r"u8) is [_, ..] record)
            {
                list.Add(record);
            }
        }

        return list;
    }

    private static bool IsFirstLine(ReadOnlySpan<byte> json, int end) => !json[..end].Contains((byte)'\n')
        && json[end..].TrimStart(" \t\r"u8) is [(byte)'\n', .. var rest]
        && rest.TrimStart(" \t\r\n"u8) is [(byte)'{', ..];

    /// <summary>Moves to the array of an object whose only member is <c>metrics</c>.</summary>
    private static bool TryEnterMetrics(ref Utf8JsonReader reader)
    {
        var array = reader;
        if (reader.TokenType != JsonTokenType.StartObject || !array.Read()
            || array.TokenType != JsonTokenType.PropertyName || !array.ValueTextEquals("metrics"u8)
            || !array.Read() || array.TokenType != JsonTokenType.StartArray)
        {
            return false;
        }

        var end = array;
        end.Skip();
        end.Read();
        reader = end.TokenType == JsonTokenType.EndObject ? array : reader;
        return end.TokenType == JsonTokenType.EndObject;
    }
}
