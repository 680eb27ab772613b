using System.Buffers.Binary;
using Parquet;
using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Checks the footer before Parquet.Net reads it. The library allocates whatever its sizes say, takes a field's type on
/// trust, and never returns from a number that runs past the end.
/// </summary>
internal static class ParquetFooter
{
    // The footer's length, then the format's mark.
    private const int TailBytes = 8;

    /// <exception cref="InvalidDataException">The footer is damaged.</exception>
    public static FileMetaData Read(Stream file)
    {
        Span<byte> tail = stackalloc byte[TailBytes];
        file.Seek(-TailBytes, SeekOrigin.End);
        file.ReadExactly(tail);
        int length = BinaryPrimitives.ReadInt32LittleEndian(tail);
        if (!tail.EndsWith("PAR1"u8) || length < 0 || length > file.Length - TailBytes)
        {
            throw new InvalidDataException("it has no plain footer");
        }

        byte[] footer = new byte[length];
        file.Seek(-TailBytes - length, SeekOrigin.End);
        file.ReadExactly(footer);
        new ThriftReader(new MemoryStream(footer), length).Read(ThriftShape.FileMetaData);

        file.Position = 0;
        ParquetReader reader = ParquetReader.CreateAsync(file, leaveStreamOpen: true).GetAwaiter().GetResult();
        FileMetaData? metadata = reader.Metadata;
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        return metadata ?? throw new InvalidDataException("it has no footer");
    }
}
