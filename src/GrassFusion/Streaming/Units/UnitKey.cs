using System.IO.Hashing;
using System.Text;

namespace GrassFusion.Streaming.Units;

/// <summary>
/// A unit is known by a 64-bit hash of its name, so that no name, however long, costs memory. Two of a million names
/// share one about once in forty million fleets.
/// </summary>
internal static class UnitKey
{
    /// <summary>That of a record which names no unit.</summary>
    public const ulong None = 0;

    public static ulong Of(ReadOnlySpan<byte> name) => name.IsEmpty ? None : XxHash3.HashToUInt64(name);

    public static ulong Of(string? name) => name is null ? None : Of(Encoding.UTF8.GetBytes(name));
}
