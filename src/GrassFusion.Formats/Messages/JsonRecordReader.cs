using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>Reads a JSON record whose <c>values</c> is an array or an object, or which is a flat object.</summary>
internal sealed class JsonRecordReader(
    MessageFeatures features, MessageOptions options, Gaps gaps, Action<string>? onUnknownFeature)
{
    private readonly byte[] _idField = Encoding.UTF8.GetBytes(options.IdField);
    private readonly StampFields _stamps = new(options, features.Columns);
    private readonly bool[] _seen = new bool[features.Count];

    /// <summary>In a flat record these names mean something else, which a run would not know.</summary>
    private readonly bool _hasFlatRuns = features.Find(options.IdField) < 0 && features.Find("values") < 0;

    // The record being read. The text begins where its reader does.
    private readonly List<CarriedField> _others = [];
    private readonly List<CarriedField> _leaves = [];
    private ReadOnlyMemory<byte> _json;
    private ReadOnlyMemory<byte> _id;
    private List<CarriedField>? _carried;
    private MessageShape? _shapeOfValues;
    private List<(string Name, double Value)>? _unknownFields;
    private int _width;
    private int _lastFeature;
    private string? _error;

    private bool HasFeatures => _lastFeature >= 0 || _shapeOfValues == MessageShape.Positional;

    /// <summary>Sets the observed ones of <paramref name="values"/>, which must hold NaN.</summary>
    public ParsedMessage Read(ReadOnlyMemory<byte> payload, Span<double> values)
    {
        var json = JsonPayload.Normalize(payload);
        if (json.IsEmpty || !Utf8.IsValid(json.Span))
        {
            return ParsedMessage.Unreadable(
                json.IsEmpty ? "The message is empty." : "The message is neither UTF-8 text nor the binary form.");
        }

        try
        {
            var envelope = JsonEnvelope.Open(json, features);
            return envelope.Error is { } error ? ParsedMessage.Unreadable(error) : Read(envelope, values);
        }
        catch (JsonException error)
        {
            // A reader that went on after a run has lost count of the bytes.
            return ParsedMessage.Unreadable(JsonPayload.DescribeFirstError(json.Span) ?? JsonPayload.Describe(error));
        }
        catch (InvalidOperationException)
        {
            return ParsedMessage.Unreadable("The JSON holds an escape that is not a whole character.");
        }
    }

    /// <summary>Made only when asked, since few records are ever named.</summary>
    public string? UnitNameOf(List<CarriedField> carried)
    {
        _leaves.Clear();
        foreach (var field in carried)
        {
            _leaves.Add(field);
            NestedFields.AddLeaves(field, options, _leaves);
        }

        _leaves.RemoveAll(field => features.Find(field.Name) >= 0);
        return _stamps.UnitNameOf(_leaves);
    }

    private static bool IsFollowedByContainer(Utf8JsonReader ahead) =>
        ahead.Read() && ahead.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject;

    private ParsedMessage Read(in JsonEnvelope envelope, Span<double> values)
    {
        if (!TryReadRecord(envelope.Record, values, flat: true))
        {
            values.Fill(double.NaN);
            TryReadRecord(envelope.Record, values, flat: false);
        }

        _others.Clear();
        if (_carried is not null)
        {
            SearchCarried(_carried, values);
            ReportUnknown();
        }

        var (time, unit) = _stamps.Read(_others, envelope.Unit);
        return new(_shapeOfValues ?? MessageShape.Named, _id, _carried, _error)
        {
            Time = time,
            Unit = unit,
            Width = _width,
            UnknownFields = _unknownFields,
        };
    }

    /// <summary>False if fields were taken for a flat record's features and a <c>values</c> then followed.</summary>
    private bool TryReadRecord(ReadOnlyMemory<byte> json, Span<double> values, bool flat)
    {
        (_json, _id, _carried, _shapeOfValues, _lastFeature, _error) = (json, default, null, null, -1, null);
        (_unknownFields, _width) = (null, 0);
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
                var id = JsonPayload.NextValue(ref reader, _json);
                _id = reader.TokenType == JsonTokenType.Null ? default : id;
            }
            else if (reader.ValueTextEquals("values"u8) && IsFollowedByContainer(reader))
            {
                if (flat && _shapeOfValues is null && _lastFeature >= 0)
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
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            if (count < values.Length)
            {
                values[count] = ReadCell(ref reader, count);
            }

            reader.Skip();
            if (++count < values.Length && reader.TokenType is JsonTokenType.Number or JsonTokenType.Null)
            {
                Pass(ref reader, NumberRun.ReadElements(Rest(reader), values[count..], out var read));
                count += read;
            }
        }

        _width = count != values.Length && count <= SubspaceModel.MostFeatures ? count : 0;
        if (count != values.Length && count != features.FirstWidth)
        {
            _error = $"The record has {count} values; the model has {values.Length} features.";
        }
    }

    private void ReadNamed(ref Utf8JsonReader reader, Span<double> values, bool inValues)
    {
        var feature = features.Find(ref reader, _lastFeature);
        if (feature < 0)
        {
            Carry(ref reader, inValues);
            return;
        }

        ReadFeature(ref reader, feature, values);
        if (inValues || _hasFlatRuns)
        {
            Pass(ref reader, NumberRun.ReadMembers(Rest(reader), features, values, _seen, ref _lastFeature));
        }
    }

    private ReadOnlySpan<byte> Rest(scoped in Utf8JsonReader reader) => _json.Span[(int)reader.BytesConsumed..];

    /// <summary>Moves past a run. After its last value, the same may follow as after the value before it.</summary>
    private void Pass(ref Utf8JsonReader reader, int bytes)
    {
        if (bytes > 0)
        {
            _json = _json[((int)reader.BytesConsumed + bytes)..];
            reader = new Utf8JsonReader(_json.Span, isFinalBlock: true, reader.CurrentState);
        }
    }

    private void ReadFeature(ref Utf8JsonReader reader, int feature, Span<double> values)
    {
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
                _error ??= $"The value of {UserText.Quote(features.Names[feature])} is not a number: "
                    + $"{UserText.Quote(Encoding.UTF8.GetString(reader.ValueSpan))}.";
                return double.NaN;
        }
    }

    private void Carry(ref Utf8JsonReader reader, bool inValues) =>
        (_carried ??= []).Add(new(reader.GetString()!, JsonPayload.NextValue(ref reader, _json), inValues));

    /// <summary>
    /// Finds the features that are nested or spelled in another case, once those with exact names are known. A nested
    /// object stays carried. What is no feature is left in <see cref="_others"/>.
    /// </summary>
    private void SearchCarried(List<CarriedField> carried, Span<double> values)
    {
        var kept = 0;
        for (var index = 0; index < carried.Count; index++)
        {
            var field = carried[index];
            _leaves.Clear();
            NestedFields.AddLeaves(field, options, _leaves);
            foreach (var leaf in _leaves)
            {
                TryTake(leaf, values);
            }

            if (_leaves.Count > 0 || !TryTake(field, values))
            {
                carried[kept++] = field;
            }
        }

        carried.RemoveRange(kept, carried.Count - kept);
    }

    private bool TryTake(CarriedField field, Span<double> values)
    {
        var feature = !MayBeFeature(field) ? -1
            : features.Find(field.Name) is >= 0 and var exact ? exact
            : options.Ignores(field.Name) ? -1
            : features.FindInAnyCase(field.Name);
        if (feature >= 0 && !_seen[feature])
        {
            var reader = new Utf8JsonReader(field.Json.Span, JsonPayload.ReaderOptions);
            ReadFeature(ref reader, feature, values);
            return true;
        }

        if (_id.IsEmpty && !field.InValues && options.IsId(field.Name) && field.Json.Span[0] != 'n')
        {
            _id = field.Json;
        }

        _others.Add(field);
        return false;
    }

    /// <summary>Beside <c>values</c>, nothing is.</summary>
    private bool MayBeFeature(CarriedField field) => field.InValues || _shapeOfValues is null;

    /// <summary>With only an id, a time and a unit, a record is all gaps. With only other fields, it is none.</summary>
    private void ReportUnknown()
    {
        var isReadable = _error is null;
        foreach (var field in _others)
        {
            var isWanted = MayBeFeature(field) && (field.IsNumber || !HasFeatures);
            if (!isWanted || !isReadable || IsAccountedFor(field))
            {
                continue;
            }

            if (field is { IsNumber: true, Name.Length: > 0 } && PlainNumber.TryParse(field.Json.Span, out var value)
                && double.IsFinite(value) && !gaps.Contains(value))
            {
                (_unknownFields ??= []).Add((field.Name, value));
            }

            if (HasFeatures)
            {
                onUnknownFeature?.Invoke(field.Name);
            }
            else
            {
                _error ??= $"The record has none of the model's features; it has {UserText.Quote(field.Name)}.";
            }
        }
    }

    private bool IsAccountedFor(CarriedField field) =>
        options.Ignores(field.Name) || options.IsId(field.Name) || _stamps.Claims(field.Name, !field.IsNumber);
}
