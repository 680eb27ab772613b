using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Times;
using GrassFusion.Streaming.Units;
using GrassFusion.Temporal;

namespace GrassFusion.Formats.Messages;

/// <summary>Knows which JSON fields hold a record's time and unit, and reads them. Not thread-safe.</summary>
/// <param name="options">May name them.</param>
/// <param name="stored">The names that the model learnt under, which count where the options give none.</param>
internal sealed class StampFields(MessageOptions options, StampColumns stored = default)
{
    /// <summary>Names come from outside, so what is remembered of them is bounded.</summary>
    private const int MostRemembered = 1024, LongestName = 64;

    private readonly Dictionary<string, Role> _roles = [];
    private readonly string[]? _time = (options.TimeField ?? stored.Time)?.Split(',');
    private readonly string? _unit = options.UnitField ?? stored.Unit;

    private enum Role
    {
        None,
        Time,
        Clock,
        Unit,

        /// <summary>A unit if it holds text, and a reading if it holds a number.</summary>
        NamedUnit,
    }

    /// <summary>Whether a number under this name is a time or a unit, and so no feature.</summary>
    public bool Claims(string name) => RoleOf(name) is Role.Time or Role.Clock or Role.Unit;

    /// <summary>The first time and the first unit among a record's fields. One that cannot be read costs nothing.</summary>
    public (double? Time, ulong? Unit) Read(List<CarriedField>? fields)
    {
        double? time = null, clock = null;
        ulong? unit = null;
        for (var index = 0; index < fields?.Count; index++)
        {
            var (role, json) = (RoleOf(fields[index].Name), fields[index].Json);
            if (role is Role.Time or Role.Clock)
            {
                var parsed = role == Role.Clock && TimeText.ParseClock(TextOf(json.Span)) is { } seconds
                    ? new(seconds, HasDate: false, HasClock: true)
                    : TimeText.Parse(TextOf(json.Span), new(IsDayFirst: true, IsCompact: json.Length != 10));
                (time, clock) = parsed is { HasDate: false } ? (time, clock ?? parsed?.Seconds) : (time ?? parsed?.Seconds, clock);
            }
            else if (role == Role.Unit || (role == Role.NamedUnit && json.Span[0] == '"'))
            {
                unit ??= TextOf(json.Span) is [_, ..] name ? UnitKey.Of(name) : null;
            }
        }

        return (time % 86_400 == 0 ? time + (clock ?? 0) : time ?? clock, unit);
    }

    /// <summary>A string's text or a number's digits, and nothing for any other value.</summary>
    private static ReadOnlySpan<byte> TextOf(ReadOnlySpan<byte> json)
    {
        if (json[0] != '"' || !json.Contains((byte)'\\'))
        {
            return json[0] == '"' ? json[1..^1] : json[0] == '-' || char.IsAsciiDigit((char)json[0]) ? json : [];
        }

        try
        {
            var reader = new Utf8JsonReader(json);
            reader.Read();
            return Encoding.UTF8.GetBytes(reader.GetString()!);
        }
        catch (InvalidOperationException)
        {
            // An escape of half a character has no text, and still names the same unit each time.
            return json;
        }
    }

    private Role RoleOf(string name)
    {
        if (_roles.TryGetValue(name, out var role))
        {
            return role;
        }

        bool Is(string? wanted) => name.Equals(wanted, StringComparison.OrdinalIgnoreCase);
        var mayGuess = name.Length <= LongestName && !options.IgnoreFields.Any(Is);
        role = Is(_time?[0]) ? Role.Time
            : Is(_time?.ElementAtOrDefault(1)) ? Role.Clock
            : Is(_unit) ? Role.Unit
            : mayGuess && options.TimeField is null && StampNames.IsTime(name) ? Role.Time
            : mayGuess && options.UnitField is null && StampNames.IsUnit(name) ? (StampNames.IsNumberedUnit(name) ? Role.Unit : Role.NamedUnit)
            : Role.None;
        if (_roles.Count < MostRemembered && name.Length <= LongestName)
        {
            _roles[name] = role;
        }

        return role;
    }
}
