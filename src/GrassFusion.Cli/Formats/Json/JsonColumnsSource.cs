using System.Runtime.InteropServices;
using System.Text.Json;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>
/// A table that one JSON object holds by columns: as equally long arrays, which weather services send, or as objects
/// with the same keys in the same order, which pandas writes.
/// </summary>
internal sealed class JsonColumnsSource : TableSource
{
    private readonly JsonDocument _document;
    private readonly IEnumerator<JsonElement>[] _values;
    private readonly string[] _keys;
    private readonly int _rows;
    private int _next;

    private JsonColumnsSource(JsonDocument document, List<JsonProperty> columns)
    {
        (_document, _rows) = (document, LengthOf(columns[0].Value));
        _values = [.. columns.Select(column => ValuesOf(column.Value).GetEnumerator())];
        _keys = [.. KeysOf(columns[0].Value)];

        // The keys are pandas's index, which it also writes without a name to CSV.
        IEnumerable<string> names = columns.Select(column => column.Name);
        Columns = [.. (_keys.Length == 0 ? names : names.Prepend("")).Select(name => new SourceColumn(name))];
        CheckWidth(Columns.Count);
    }

    public override bool IsAtEnd => _next == _rows;

    public override double? Progress => (double)_next / _rows;

    /// <summary>Null if the text is anything else.</summary>
    public static JsonColumnsSource? TryOpen(ReadOnlySpan<byte> text, TableOptions options, Notes notes)
    {
        text = text.Trim(JsonLayout.Blanks);
        if (text is not [(byte)'{', ..] || JsonValueReader.LengthOfValue(text) != text.Length)
        {
            return null;
        }

        try
        {
            var plain = new ByteBuffer();
            NonFiniteWords.Rewrite(text, plain, asStrings: true);
            JsonDocument document = JsonDocument.Parse(plain.Bytes.AsMemory(0, plain.Length));
            JsonElement root = document.RootElement;
            List<JsonProperty> columns = ValuesOf(root).Prepend(root)
                .Where(value => value.ValueKind == JsonValueKind.Object).Select(ColumnsOf).MaxBy(CountCells)!;

            // A record may have two short arrays beside its other members, and is no table for that.
            int rest = CountValues(root) - CountCells(columns);
            if (CountCells(columns) <= rest || root.TryGetProperty("values"u8, out _) || IsOfModel(columns[0], options))
            {
                document.Dispose();
                return null;
            }

            var source = new JsonColumnsSource(document, columns);
            notes.Add($"the JSON holds a table by columns{(rest == 0 ? "" : ", and the rest of it is left out")}");
            return source;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // It is then read as a record, which names the damage and its place.
            return null;
        }
    }

    public override bool Read(TableChunk chunk, int mostRows)
    {
        for (chunk.Clear(Columns.Count); chunk.Count < mostRows && !IsAtEnd;)
        {
            Span<Cell> cells = chunk.Add(new Row(0, 0, ++_next));
            if (_keys.Length > 0)
            {
                cells[0] = chunk.Store(_keys[_next - 1]);
                cells = cells[1..];
            }

            for (int column = 0; column < cells.Length && _values[column].MoveNext(); column++)
            {
                JsonElement value = _values[column].Current;
                cells[column] = value.ValueKind switch
                {
                    JsonValueKind.Null => default,
                    JsonValueKind.String => chunk.Store(value.GetString()),
                    _ => chunk.Store(JsonMarshal.GetRawUtf8Value(value)),
                };
            }
        }

        return chunk.Count > 0;
    }

    public override void Dispose()
    {
        _document.Dispose();
        base.Dispose();
    }

    /// <summary>Whether the model was learnt from records that each have this array.</summary>
    private static bool IsOfModel(JsonProperty list, TableOptions options) =>
        options.ModelFeatures?.Any(feature => feature.EndsWith($"{list.Name}_1", StringComparison.Ordinal)) == true;

    /// <summary>The members that are shaped like the longest, if there are several.</summary>
    private static List<JsonProperty> ColumnsOf(JsonElement holder)
    {
        List<JsonProperty> lists = [.. holder.EnumerateObject().Where(member => IsColumn(member.Value))];
        JsonElement longest = lists.Select(member => member.Value).DefaultIfEmpty().MaxBy(LengthOf);
        lists.RemoveAll(member => member.Value.ValueKind != longest.ValueKind
            || LengthOf(member.Value) != LengthOf(longest)
            || !KeysOf(member.Value).SequenceEqual(KeysOf(longest)));
        return lists.Count > 1 ? lists : [];
    }

    /// <summary>Keys that are words are the names of nested features. Reading each string proves it valid.</summary>
    private static bool IsColumn(JsonElement list) =>
        LengthOf(list) > 1 && KeysOf(list).All(key => key is [>= '0' and <= '9', ..])
        && ValuesOf(list).All(value => value.ValueKind == JsonValueKind.String
            ? value.GetString() is not null
            : value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object));

    private static int CountCells(List<JsonProperty> columns) => columns.Sum(column => LengthOf(column.Value));

    private static int CountValues(JsonElement value) => LengthOf(value) == 0 ? 1 : ValuesOf(value).Sum(CountValues);

    private static int LengthOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.GetArrayLength(),
        JsonValueKind.Object => value.GetPropertyCount(),
        _ => 0,
    };

    private static IEnumerable<string> KeysOf(JsonElement list) =>
        list.ValueKind == JsonValueKind.Object ? list.EnumerateObject().Select(member => member.Name) : [];

    private static IEnumerable<JsonElement> ValuesOf(JsonElement list) => list.ValueKind == JsonValueKind.Object
        ? list.EnumerateObject().Select(member => member.Value)
        : list.EnumerateArray();
}
