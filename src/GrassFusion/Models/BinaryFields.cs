using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace GrassFusion.Models;

/// <summary>
/// Little-endian fields that are checked as they are read, so that damage can neither pass nor exhaust memory.
/// </summary>
internal static class BinaryFields
{
    public static void WriteDoubles(this BinaryWriter writer, ReadOnlySpan<double> values)
    {
        if (BitConverter.IsLittleEndian)
        {
            writer.Write(MemoryMarshal.AsBytes(values));
            return;
        }

        foreach (double value in values)
        {
            writer.Write(value);
        }
    }

    public static void ReadDoubles(this BinaryReader reader, Span<double> values)
    {
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values));
        if (!BitConverter.IsLittleEndian)
        {
            Span<long> bits = MemoryMarshal.Cast<double, long>(values);
            BinaryPrimitives.ReverseEndianness(bits, bits);
        }
    }

    public static void ReadDoubles(
        this BinaryReader reader, Span<double> values, double least, double most, string what)
    {
        reader.ReadDoubles(values);
        foreach (double value in values)
        {
            Require(value >= least && value <= most, what);
        }
    }

    public static double ReadDouble(this BinaryReader reader, double least, double most, string what)
    {
        double value = reader.ReadDouble();
        Require(value >= least && value <= most, what);
        return value;
    }

    public static int ReadCount(this BinaryReader reader, int most, string what)
    {
        int count = reader.ReadInt32();
        Require(count >= 0 && count <= most, what);
        return count;
    }

    /// <summary>A count of records or versions, far enough from overflow to go on counting.</summary>
    public static long ReadCounter(this BinaryReader reader, string what)
    {
        long count = reader.ReadInt64();
        Require(count is >= 0 and < long.MaxValue / 4, what);
        return count;
    }

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader, string what)
    {
        int length = reader.ReadCount(Array.MaxLength, what);
        reader.Expect(length);
        byte[] bytes = new byte[length];
        reader.BaseStream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Call it before making room for something whose size was read.</summary>
    public static void Expect(this BinaryReader reader, long bytes)
    {
        if (reader.BaseStream is { CanSeek: true } stream && stream.Length - stream.Position < bytes)
        {
            throw new EndOfStreamException();
        }
    }

    public static void Require(bool valid, string what)
    {
        if (!valid)
        {
            throw new InvalidDataException($"{what} is out of range");
        }
    }
}
