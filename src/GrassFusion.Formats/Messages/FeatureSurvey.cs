using System.Text.Json;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// Finds the features of a stream whose features were not configured, from its first messages. Records may leave gaps
/// out, so no single one settles the list.
/// </summary>
internal sealed class FeatureSurvey(MessageOptions options)
{
    private readonly OrderedDictionary<string, Evidence> _fields = new(StringComparer.Ordinal);
    private readonly HashSet<string> _spellings = new(StringComparer.OrdinalIgnoreCase);
    private readonly OrderedDictionary<int, int> _recordsOfWidth = [];
    private readonly Gaps _gaps = new([.. options.Missing]);
    private readonly StampFields _stamps = new(options);
    private int _namedRecords;

    public static IReadOnlyList<string> Of(IEnumerable<byte[]> payloads, MessageOptions options)
    {
        var survey = new FeatureSurvey(options);
        foreach (var payload in payloads)
        {
            survey.Add(payload);
        }

        return survey.Features();
    }

    /// <summary>Takes a message into account. An unreadable one counts for nothing.</summary>
    private void Add(ReadOnlyMemory<byte> payload)
    {
        if (payload.Length > options.MaxBytes)
        {
            return;
        }

        if (BinaryRecord.IsBinary(payload.Span))
        {
            AddWidth(BinaryRecord.FeatureCount(payload.Span));
            return;
        }

        try
        {
            if (JsonEnvelope.Open(JsonPayload.Normalize(payload)) is { Error: null, Record: var record })
            {
                using var document = JsonDocument.Parse(record, JsonPayload.DocumentOptions);
                AddRecord(document.RootElement);
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The reader gives this message's reason when its turn comes.
        }
    }

    /// <summary>
    /// The names in order of first appearance; or, where most records are positional, their commonest width.
    /// </summary>
    private string[] Features()
    {
        string[] named = [.. _fields.Where(field => field.Value.IsNumeric).Select(field => field.Key)];
        var (width, records) = _recordsOfWidth.Count == 0 ? default : _recordsOfWidth.MaxBy(entry => entry.Value);
        return width == 0 || width == named.Length || (_namedRecords > records && named.Length > 0)
            ? named
            : FeatureNames.Numbered(width);
    }

    private void AddRecord(JsonElement record)
    {
        if (record.ValueKind != JsonValueKind.Object)
        {
            return;
        }

        var nested = record.TryGetProperty(ResultFields.Values, out var values)
            && values.ValueKind is JsonValueKind.Array or JsonValueKind.Object;
        if (nested && values.ValueKind == JsonValueKind.Array)
        {
            AddWidth(values.GetArrayLength());
            return;
        }

        _namedRecords++;
        var fields = Leaves(nested ? values : record, "").ToList();
        var names = fields.Select(field => field.Name).ToHashSet();
        foreach (var (given, value) in fields)
        {
            // Two spellings are one feature, unless a record has both.
            var first = _fields.ContainsKey(given) || !_spellings.TryGetValue(given, out var known) ? given : known;
            var name = names.Contains(first) ? given : first;
            var isFeatureName = name.Length > 0 && (nested || (!options.IsId(name) && !_stamps.Claims(name)));
            var hasRoom = _fields.TryGetValue(name, out var evidence) || _fields.Count < SubspaceModel.MostFeatures;
            if (isFeatureName && hasRoom)
            {
                _fields[name] = Weigh(evidence, value, nested);
                _spellings.Add(name);
            }
        }
    }

    /// <summary>The members that are not ignored, with those of nested objects under dotted names.</summary>
    private IEnumerable<(string Name, JsonElement Value)> Leaves(JsonElement parent, string prefix)
    {
        foreach (var member in parent.EnumerateObject())
        {
            var name = prefix + member.Name;
            if (options.Ignores(name))
            {
                continue;
            }

            var opens = member.Value.ValueKind == JsonValueKind.Object && name.Length <= NestedFields.LongestName
                && name != options.IdField;
            foreach (var leaf in opens ? Leaves(member.Value, name + ".") : [(name, member.Value)])
            {
                yield return leaf;
            }

            // An object that is null in some records is no feature either.
            if (opens)
            {
                yield return (name, member.Value);
            }
        }
    }

    private void AddWidth(int width)
    {
        if (width is > 0 and <= SubspaceModel.MostFeatures)
        {
            _recordsOfWidth[width] = _recordsOfWidth.GetValueOrDefault(width) + 1;
        }
    }

    // A quoted number counts only under `values`: in a flat record it is more often a code or a name.
    private Evidence Weigh(Evidence evidence, JsonElement value, bool nested) => value.ValueKind switch
    {
        JsonValueKind.Null => evidence,
        JsonValueKind.Number => evidence with { Numbers = evidence.Numbers + 1 },
        JsonValueKind.String when _gaps.TryParseQuoted(value.GetString()!, out var number)
            && (nested || double.IsNaN(number)) =>
            double.IsNaN(number) ? evidence : evidence with { Numbers = evidence.Numbers + 1 },
        _ => evidence with { Others = evidence.Others + 1 },
    };

    private readonly record struct Evidence(int Numbers, int Others)
    {
        /// <summary>
        /// One bad value does not make a feature text, and one that is only ever null may be a dead sensor.
        /// </summary>
        public bool IsNumeric => Numbers >= Others;
    }
}
