using System.Buffers.Binary;
using System.Text;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Npy;

/// <summary>The header of a .npy file, in format versions 1 to 3.</summary>
/// <param name="Fields">A structured array's fields, or one field without a name.</param>
/// <param name="Shape">The array's shape.</param>
/// <param name="IsColumnMajor">Whether the first index runs fastest.</param>
internal sealed record NpyHeader(IReadOnlyList<NpyHeader.Field> Fields, IReadOnlyList<long> Shape, bool IsColumnMajor)
{
    // The format pads its header so that the values start at a multiple of this.
    private const int Alignment = 64;

    // The major and the minor version.
    private const int VersionBytes = 2;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public bool IsStructured => Fields is not [{ Name: null }];

    /// <summary>Leaves the stream at the first value.</summary>
    public static NpyHeader Read(Stream file)
    {
        try
        {
            Span<byte> start = stackalloc byte[Magic.Length + VersionBytes], size = stackalloc byte[sizeof(uint)];
            file.ReadExactly(start);
            int version = start[Magic.Length];
            file.ReadExactly(version == 1 ? size[..sizeof(ushort)] : size);
            uint length = BinaryPrimitives.ReadUInt32LittleEndian(size);
            if (version is < 1 or > 3 || length > Math.Min(TableLimits.LongestLine, file.Length))
            {
                throw new FormatException();
            }

            byte[] text = new byte[length];
            file.ReadExactly(text);
            var entries = (List<object>)PythonLiteral.Parse(
                (version == 3 ? Encoding.UTF8 : Encoding.Latin1).GetString(text));
            object Entry(string key) => entries.IndexOf(key) is >= 0 and var at && at + 1 < entries.Count
                ? entries[at + 1]
                : throw new FormatException();

            Field[] fields = Entry("descr") is string type
                ? [new(null, NpyType.Parse(type), 1)]
                : [.. ((List<object>)Entry("descr")).Select(ReadField)];
            return new NpyHeader(
                fields, [.. ((List<object>)Entry("shape")).Cast<long>()], (bool)Entry("fortran_order"));
        }
        catch (Exception error) when (error
            is FormatException or InvalidCastException or EndOfStreamException or OverflowException)
        {
            throw new TableException("the .npy header is damaged, or has nested fields", error);
        }
    }

    /// <summary>
    /// Writes the header of a one-dimensional structured array, whose fields are given as Python tuples.
    /// </summary>
    public static void Write(Stream file, IEnumerable<string> fields, long rows)
    {
        string text = $"{{'descr': [{string.Join(", ", fields)}], 'fortran_order': False, 'shape': ({rows},), }}";
        bool isShort = text.Length + Alignment <= ushort.MaxValue;
        int prefix = Magic.Length + VersionBytes + (isShort ? sizeof(ushort) : sizeof(uint));
        int length = ((prefix + text.Length + Alignment) / Alignment * Alignment) - prefix;
        Span<byte> size = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteInt32LittleEndian(size, length);
        file.Write(
            [.. Magic, (byte)(isShort ? 1 : 2), 0, .. isShort ? size[..sizeof(ushort)] : size,
                .. Encoding.ASCII.GetBytes(text.PadRight(length - 1) + "\n")]);
    }

    private static Field ReadField(object field) => field is List<object> and [string name, string type, .. var shape]
        ? new Field(name, NpyType.Parse(type),
            shape is [List<object> sizes] ? sizes.Cast<long>()
                .Aggregate(1L, (a, b) => checked(a * b)) : 1, IsArray: shape.Count > 0)
        : throw new FormatException();

    /// <summary>A field of <paramref name="Count"/> values of one type.</summary>
    internal sealed record Field(string? Name, NpyType Type, long Count, bool IsArray = false);
}
