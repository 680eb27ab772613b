using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using GrassFusion.Formats.Numbers;
using GrassFusion.Formats.Results;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Messages;

/// <summary>Reads a JSON record whose <c>values</c> is an array or an object, or which is a flat object of features.</summary>
internal sealed class JsonRecordReader(MessageFeatures features, MessageOptions options, Gaps gaps, Action<string>? onUnknownFeature)
{
    private readonly byte[] _idField = Encoding.UTF8.GetBytes(options.IdField);
    private readonly StampFields _stamps = new(options, features.Columns);
    private readonly bool[] _seen = new bool[features.Count];

    // The record being read.
    private ReadOnlyMemory<byte> _json;
    private ReadOnlyMemory<byte> _id;
    private List<CarriedField>? _carried;
    private List<string>? _unknown;
    private MessageShape? _shapeOfValues;
    private int _lastFeature;
    private string? _error;

    /// <summary>Sets the observed ones of <paramref name="values"/>, which must hold NaN.</summary>
    public ParsedMessage Read(ReadOnlyMemory<byte> payload, Span<double> values)
    {
        _json = JsonPayload.Normalize(payload);
        if (_json.IsEmpty || !Utf8.IsValid(_json.Span))
        {
            return ParsedMessage.Unreadable(_json.IsEmpty ? "The message is empty." : "The message is neither UTF-8 text nor the binary form.");
        }

        try
        {
            if (!TryReadRecord(values, flat: true))
            {
                values.Fill(double.NaN);
                TryReadRecord(values, flat: false);
            }
        }
        catch (JsonException error)
        {
            return ParsedMessage.Unreadable(JsonPayload.Describe(error));
        }
        catch (InvalidOperationException)
        {
            return ParsedMessage.Unreadable("The JSON holds an escape that is not a whole character.");
        }

        if (_unknown is not null && _lastFeature < 0 && _shapeOfValues != MessageShape.Positional)
        {
            _error ??= $"The record has none of the model's features; it has {UserText.Quote(_unknown[0])}.";
        }

        if (_error is null && onUnknownFeature is not null)
        {
            _unknown?.ForEach(onUnknownFeature);
        }

        var (time, unit) = _stamps.Read(_carried);
        return new ParsedMessage(_shapeOfValues ?? MessageShape.Named, _id, _carried, _error) { Time = time, Unit = unit };
    }

    /// <summary>False if fields were taken for a flat record's features and a <c>values</c> then followed.</summary>
    private bool TryReadRecord(Span<double> values, bool flat)
    {
        (_id, _carried, _unknown, _shapeOfValues, _lastFeature, _error) = (default, null, null, null, -1, null);
        Array.Clear(_seen);
        var reader = new Utf8JsonReader(_json.Span, JsonPayload.ReaderOptions);
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
        {
            reader.Skip();
            _error = "A record must be a JSON object, such as {\"values\": [1.5, null, 3]}.";
            return true;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (reader.ValueTextEquals(_idField))
            {
                var id = NextValue(ref reader);
                _id = reader.TokenType == JsonTokenType.Null ? default : id;
            }
            else if (reader.ValueTextEquals("values"u8) && IsFollowedByContainer(reader))
            {
                if (flat && _shapeOfValues is null && (_lastFeature >= 0 || _unknown is not null))
                {
                    return false;
                }

                ReadValues(ref reader, values);
            }
            else if (flat && _shapeOfValues is null)
            {
                ReadNamed(ref reader, values, inValues: false);
            }
            else
            {
                Carry(ref reader, inValues: false);
            }
        }

        // Throws if anything but white space follows the record.
        reader.Read();
        return true;
    }

    private static bool IsFollowedByContainer(Utf8JsonReader ahead) =>
        ahead.Read() && ahead.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;

    private void ReadValues(ref Utf8JsonReader reader, Span<double> values)
    {
        if (_shapeOfValues is not null)
        {
            _error ??= "The record has 'values' twice.";
        }

        reader.Read();
        if (reader.TokenType == JsonTokenType.StartObject)
        {
            _shapeOfValues = MessageShape.Named;
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                ReadNamed(ref reader, values, inValues: true);
            }

            return;
        }

        _shapeOfValues = MessageShape.Positional;
        var count = 0;
        for (; reader.Read() && reader.TokenType != JsonTokenType.EndArray; count++)
        {
            if (count < values.Length)
            {
                values[count] = ReadCell(ref reader, count);
            }

            reader.Skip();
        }

        if (count != values.Length)
        {
            _error = $"The record has {count} values; the model has {values.Length} features.";
        }
    }

    private void ReadNamed(ref Utf8JsonReader reader, Span<double> values, bool inValues)
    {
        var feature = features.Find(ref reader, _lastFeature);
        if (feature < 0)
        {
            var name = Carry(ref reader, inValues);
            if (((reader.TokenType == JsonTokenType.Number && !_stamps.Claims(name)) || name == ResultLayout.Values)
                && !options.IgnoreFields.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                (_unknown ??= []).Add(name);
            }

            return;
        }

        if (_seen[feature])
        {
            _error ??= $"The record has the feature {UserText.Quote(features.Names[feature])} twice.";
        }

        (_seen[feature], _lastFeature) = (true, feature);
        reader.Read();
        values[feature] = ReadCell(ref reader, feature);
        reader.Skip();
    }

    private double ReadCell(ref Utf8JsonReader reader, int feature)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.Number when PlainNumber.TryParse(reader.ValueSpan, out var number):
                return number;
            case JsonTokenType.Null:
                return double.NaN;
            case JsonTokenType.String when gaps.TryParseQuoted(reader.GetString()!, out var quoted):
                return quoted;
            default:
                _error ??= $"The value of {UserText.Quote(features.Names[feature])} is not a number: {UserText.Quote(Encoding.UTF8.GetString(reader.ValueSpan))}.";
                return double.NaN;
        }
    }

    private string Carry(ref Utf8JsonReader reader, bool inValues)
    {
        var name = reader.GetString()!;
        (_carried ??= []).Add(new CarriedField(name, NextValue(ref reader), inValues));
        return name;
    }

    private ReadOnlyMemory<byte> NextValue(ref Utf8JsonReader reader)
    {
        reader.Read();
        var start = (int)reader.TokenStartIndex;
        reader.Skip();
        return _json[start..(int)reader.BytesConsumed];
    }
}
