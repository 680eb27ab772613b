using System.Globalization;
using System.Text.Json;

namespace GrassFusion.Streaming.Records;

/// <summary>Gathers named values of any type into one record, which is a rejected one if any is unreadable.</summary>
internal sealed class RecordBuilder
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly Dictionary<string, RecordRole> Roles = new(StringComparer.OrdinalIgnoreCase)
    {
        ["id"] = RecordRole.Id,
        ["time"] = RecordRole.Time,
        ["timestamp"] = RecordRole.Time,
        ["unit"] = RecordRole.Unit,
    };

    private readonly List<string> _names = [];
    private readonly List<double> _values = [];
    private string? _id, _unit, _reason;
    private DateTimeOffset? _time;

    public static RecordRole RoleOf(string name) => Roles.GetValueOrDefault(name, RecordRole.Feature);

    public static bool IsNumber(Type type) => type == typeof(Half) || (!type.IsEnum
        && Type.GetTypeCode(type) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.Decimal));

    public void Add(string name, RecordRole role, object? value)
    {
        value = Unwrap(value);
        switch (role)
        {
            case RecordRole.Feature when NumberOf(value) is { } number:
                _names.Add(name);
                _values.Add(number);
                break;
            case RecordRole.Feature:
                _reason ??= $"The value of {FeatureNames.Quote(name)} is not a number.";
                break;
            case RecordRole.Id when value is not null:
                _id = Convert.ToString(value, Invariant);
                break;
            case RecordRole.Unit when value is not null:
                _unit = Convert.ToString(value, Invariant);
                break;
            case RecordRole.Time when value is not null:
                _time = TimeOf(value);
                _reason ??= _time is null ? $"The value of {FeatureNames.Quote(name)} is not a time." : null;
                break;
        }
    }

    public StreamRecord Build() => _reason is null
        ? new([.. _values], [.. _names], _id, reason: null) { Time = _time, Unit = _unit }
        : new([], names: null, _id, _reason) { Time = _time, Unit = _unit };

    /// <summary>A dictionary that was read from JSON holds elements, and one from a database its own null.</summary>
    private static object? Unwrap(object? value) => value switch
    {
        JsonElement { ValueKind: JsonValueKind.Null } or DBNull => null,
        JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => flag.GetBoolean(),
        JsonElement element => Unwrap(element.ToString()),
        string text when string.IsNullOrWhiteSpace(text) => null,
        _ => value,
    };

    private static double? NumberOf(object? value) => value switch
    {
        null => double.NaN,
        Half half => (double)half,
        string text => double.TryParse(text, NumberStyles.Float, Invariant, out var number) ? number : null,
        _ => IsNumber(value.GetType()) ? Convert.ToDouble(value, Invariant) : null,
    };

    /// <summary>A time without a zone is taken as UTC, so that the machine's own zone changes no answer.</summary>
    private static DateTimeOffset? TimeOf(object value) => value switch
    {
        DateTimeOffset time => time,
        DateTime { Kind: DateTimeKind.Local } time => new DateTimeOffset(time.ToUniversalTime()),
        DateTime time => new DateTimeOffset(time, TimeSpan.Zero),
        DateOnly day => new DateTimeOffset(day, TimeOnly.MinValue, TimeSpan.Zero),
        _ when NumberOf(value) is { } seconds =>
            seconds is >= 0 and < 2e11 ? DateTimeOffset.UnixEpoch.AddSeconds(seconds) : null,
        string text when DateTimeOffset.TryParse(text, Invariant, DateTimeStyles.AssumeUniversal, out var time) => time,
        _ => null,
    };
}
