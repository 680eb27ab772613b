using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using GrassFusion.Shared.Text;
using GrassFusion.Shared.Times;

namespace GrassFusion.Formats.Messages;

/// <summary>Knows which JSON fields hold a record's time and unit, and reads them. Not thread-safe.</summary>
/// <remarks>
/// A number under a word such as pump or sensor is a reading, and no unit. An ignored field is neither a time nor a
/// unit, and a feature of the model stays one. A time or unit that cannot be read counts as absent.
/// </remarks>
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

        /// <summary>Its name suggests a time.</summary>
        LikelyTime,

        /// <summary>Its name suggests a unit.</summary>
        LikelyUnit,

        /// <summary>Likely a unit if it holds text, and a reading if it holds a number.</summary>
        LikelyUnitIfText,
    }

    /// <summary>Whether a field is a time or a unit, and so no feature.</summary>
    public bool Claims(string name, bool holdsText = false) =>
        RoleOf(name) is var role && role != Role.None && (holdsText || role != Role.LikelyUnitIfText);

    /// <summary>
    /// A record's time and unit. Fields that were named win over likely ones, and one that cannot be read costs
    /// nothing.
    /// </summary>
    /// <param name="fields">Those that are no features, with nested ones under dotted names.</param>
    /// <param name="series">A unit that is known otherwise. It wins over likely fields.</param>
    public (double? Time, ulong? Unit) Read(List<CarriedField> fields, ulong? series) => fields.Count == 0
        ? (null, series)
        : (TimeOf(fields, Role.Time) ?? TimeOf(fields, Role.LikelyTime), UnitOf(fields, series));

    /// <summary>The unit as people know it, with a slash between several fields. Null if none names it.</summary>
    public string? UnitNameOf(List<CarriedField> fields)
    {
        var named = fields.FindAll(field => NamesUnit(field) && !TextOf(field).IsEmpty);
        var given = named.FindIndex(field => RoleOf(field.Name) == Role.Unit);
        var parts = (given < 0 ? named : [named[given]]).Select(field => Encoding.UTF8.GetString(TextOf(field)));
        return named.Count == 0 ? null : string.Join('/', parts);
    }

    private bool NamesUnit(CarriedField field) => RoleOf(field.Name) is var role
        && (role is Role.Unit or Role.LikelyUnit || (role == Role.LikelyUnitIfText && field.Json.Span[0] == '"'));

    private double? TimeOf(List<CarriedField> fields, Role wanted)
    {
        // Ten digits are seconds since 1970, though some also spell a date and an hour.
        const int EpochDigits = 10;
        double? time = null, clock = null;
        foreach (var field in fields)
        {
            var role = RoleOf(field.Name);
            var text = role == wanted || role == Role.Clock ? TextOf(field) : [];
            var parsed = role == Role.Clock && TimeText.ParseClock(text) is { } seconds
                ? new(seconds, HasDate: false, HasClock: true)
                : TimeText.Parse(text, new(IsDayFirst: true, IsCompact: text.Length != EpochDigits));
            time ??= parsed is { HasDate: true } ? parsed.Value.Seconds : null;
            clock ??= parsed is { HasDate: false } ? parsed.Value.Seconds : null;
        }

        return time % TimeSpan.SecondsPerDay == 0 ? time + (clock ?? 0) : time ?? clock;
    }

    /// <summary>Likely fields name the unit together, since a site and a pump's number each leave it open.</summary>
    private ulong? UnitOf(List<CarriedField> fields, ulong? series)
    {
        var (count, only, together) = (0, 0UL, 0UL);
        foreach (var field in fields)
        {
            if (NamesUnit(field) && TextOf(field) is [_, ..] name)
            {
                (count, only) = (count + 1, Stamp.KeyOf(name));
                if (RoleOf(field.Name) == Role.Unit)
                {
                    return only;
                }

                // A sum, so that the order of the fields does not count.
                together += XxHash3.HashToUInt64(MemoryMarshal.AsBytes(field.Name.AsSpan()), (long)only);
            }
        }

        return series ?? count switch { 0 => null, 1 => only, _ => together };
    }

    /// <summary>A string's text or a number's digits, and nothing for any other value.</summary>
    private static ReadOnlySpan<byte> TextOf(CarriedField field) => field.Json.Span switch
    {
        [(byte)'"', .. var text, _] when !text.Contains((byte)'\\') => text,
        [(byte)'"', ..] json => Encoding.UTF8.GetBytes(JsonPayload.PlainText(json)),
        var json => field.IsNumber ? json : [],
    };

    private Role RoleOf(string name)
    {
        if (_roles.TryGetValue(name, out var role))
        {
            return role;
        }

        // Inside an object, the plainest words more often mean a duration or a unit of measure.
        var last = name[(name.LastIndexOf('.') + 1)..];
        var telling = last.ToLowerInvariant() is "time" or "date" or "unit" ? name : last;
        bool Is(string? wanted) => name.Equals(wanted, StringComparison.OrdinalIgnoreCase)
            || last.Equals(wanted, StringComparison.OrdinalIgnoreCase);
        var mayGuess = name.Length <= LongestName && !options.Ignores(name);
        var unit = !mayGuess || options.UnitField is not null ? null : Array.Find([name, telling], StampNames.IsUnit);
        role = Is(_time?[0]) ? Role.Time
            : Is(_time?.ElementAtOrDefault(1)) ? Role.Clock
            : Is(_unit) ? Role.Unit
            : mayGuess && options.TimeField is null && StampNames.IsTime(telling) ? Role.LikelyTime
            : unit is null ? Role.None
            : StampNames.IsNumberedUnit(unit) ? Role.LikelyUnit
            : Role.LikelyUnitIfText;
        if (_roles.Count < MostRemembered && name.Length <= LongestName)
        {
            _roles[name] = role;
        }

        return role;
    }
}
