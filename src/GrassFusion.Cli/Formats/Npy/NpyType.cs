using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Npy;

/// <summary>A NumPy scalar type, such as <c>&lt;f8</c>.</summary>
/// <param name="Code">NumPy's letter for its kind.</param>
/// <param name="Bytes">The size of one value.</param>
/// <param name="IsBigEndian">The byte order.</param>
/// <param name="TicksInUnit">For a date, the length of its unit.</param>
internal sealed record NpyType(char Code, int Bytes, bool IsBigEndian, decimal TicksInUnit)
{
    /// <summary>NumPy's strings are UTF-32.</summary>
    public const int BytesInCharacter = 4;

    public bool IsPadding => Code == 'V';

    public ColumnKind? Kind => Code == 'M' ? ColumnKind.Date : null;

    public static NpyType Parse(string text)
    {
        string[] parts = text.TrimStart('<', '>', '|', '=').TrimEnd(']').Split('[');
        char code = parts[0].FirstOrDefault();
        int size = parts[0].Length > 1
            && int.TryParse(parts[0].AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int given)
            ? given
            : 0;
        decimal ticks = parts[^1] switch
        {
            "ns" => 1m / TimeSpan.NanosecondsPerTick,
            "us" => TimeSpan.TicksPerMicrosecond,
            "ms" => TimeSpan.TicksPerMillisecond,
            "s" => TimeSpan.TicksPerSecond,
            "m" => TimeSpan.TicksPerMinute,
            "h" => TimeSpan.TicksPerHour,
            "D" => TimeSpan.TicksPerDay,
            _ => 0,
        };
        bool isKnown =
            (code, size) is ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8) or ('b', 1) or ('U' or 'S' or 'V',
                > 0 and <= TableLimits.LongestLine)
            || (code == 'M' && size == 8 && ticks > 0);
        return isKnown
            ? new NpyType(code, code == 'U' ? BytesInCharacter * size : size, text[0] == '>', ticks)
            : throw new TableException(
                $"the .npy type {UserText.Quote(text)} is not read; save the array with astype(float)");
    }

    public Cell Read(ReadOnlySpan<byte> value, TableChunk chunk)
    {
        if (Code is 'U' or 'S')
        {
            Encoding encoding = Code == 'S' ? Encoding.UTF8
                : IsBigEndian ? new UTF32Encoding(bigEndian: true, byteOrderMark: false)
                : Encoding.UTF32;
            return chunk.Store(encoding.GetString(value).TrimEnd('\0').Trim());
        }

        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        value.CopyTo(padded);
        if (IsBigEndian)
        {
            padded[..Bytes].Reverse();
        }

        ulong bits = BinaryPrimitives.ReadUInt64LittleEndian(padded);
        int unused = 8 * (sizeof(ulong) - Bytes);
        return (Code, Bytes) switch
        {
            ('f', 8) => chunk.Store(BitConverter.UInt64BitsToDouble(bits)),
            ('f', 4) => chunk.Store(BitConverter.UInt32BitsToSingle((uint)bits)),
            ('f', _) => chunk.Store((double)BitConverter.UInt16BitsToHalf((ushort)bits)),
            ('i', _) => chunk.StoreWhole((long)(bits << unused) >> unused),
            ('M', _) => chunk.Store(Date((long)bits)),
            _ => chunk.StoreWhole(bits),
        };
    }

    /// <summary>Null for NumPy's "not a time", which is the lowest count, and for years beyond the calendar.</summary>
    private string? Date(long units)
    {
        double ticks = DateTime.UnixEpoch.Ticks + (units * (double)TicksInUnit);
        return units == long.MinValue || ticks <= TimeSpan.TicksPerDay
            || ticks >= DateTime.MaxValue.Ticks - TimeSpan.TicksPerDay
            ? null
            : IsoDate.Format(DateTime.UnixEpoch.AddTicks((long)(units * TicksInUnit)));
    }
}
