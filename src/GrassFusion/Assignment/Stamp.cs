using System.IO.Hashing;
using System.Text;

namespace GrassFusion.Feeds;

/// <summary>Whose record it is, and when it was taken.</summary>
/// <param name="Unit">From <see cref="KeyOf(string)"/>, or <see cref="NoUnit"/>.</param>
/// <param name="Time">Seconds since 1970, or any rising count. NaN if there is none.</param>
public readonly record struct Stamp(ulong Unit, double Time)
{
    /// <summary>The key of a record that names no unit.</summary>
    public const ulong NoUnit = 0;

    /// <summary>Neither a unit nor a time.</summary>
    public static Stamp None => new(NoUnit, double.NaN);

    /// <summary>The time as a date, unless it is a mere count: one before 1973, or beyond the calendar.</summary>
    public DateTimeOffset? Date =>
        Time is > 1e8 and < 2e11 ? DateTimeOffset.FromUnixTimeMilliseconds((long)Math.Round(1000 * Time)) : null;

    /// <summary>
    /// A unit's key, which is a 64-bit hash of its name, so that no name, however long, costs memory. Two of a million
    /// names share one about once in forty million fleets.
    /// </summary>
    public static ulong KeyOf(string? name) => name is null ? NoUnit : KeyOf(Encoding.UTF8.GetBytes(name));

    /// <summary>The same key, from the name in UTF-8.</summary>
    public static ulong KeyOf(ReadOnlySpan<byte> name) => name.IsEmpty ? NoUnit : XxHash3.HashToUInt64(name);
}
