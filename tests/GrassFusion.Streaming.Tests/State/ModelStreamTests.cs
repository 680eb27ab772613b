using System.Buffers.Binary;
using System.IO.Compression;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.State;

public sealed class ModelStreamTests
{
    private static byte[] Bytes => ModelFile.ToBytes(Small.Model);

    [Fact]
    public async Task ModelsFollowEachOtherInAStreamThatCannotSeek()
    {
        using var packed = new MemoryStream();
        using (var writing = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            ModelFile.Write(Small.Model, writing);
            await ModelFile.WriteAsync(Small.Model, writing);
            writing.WriteByte(42);
        }

        packed.Position = 0;
        using var reading = new GZipStream(packed, CompressionMode.Decompress);

        Assert.Equal(Bytes, ModelFile.ToBytes(await ModelFile.ReadAsync(reading)));
        Assert.Equal(Bytes, ModelFile.ToBytes(ModelFile.Read(reading)));
        Assert.Equal(42, reading.ReadByte());
    }

    [Fact]
    public void AStreamThatEndsAnywhereEarlyIsRefused()
    {
        var bytes = Bytes;

        Assert.All(Enumerable.Range(0, 100).Append(bytes.Length - 1), length => Assert.StartsWith(
            "The stream's content is ",
            Assert.Throws<InvalidDataException>(() => ModelFile.Read(new MemoryStream(bytes[..length]))).Message));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(2_000_000_000)]
    [InlineData(long.MaxValue)]
    public void ADamagedLengthCostsNoMemory(long length)
    {
        var bytes = Bytes;
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(Envelope.HeaderBytes - sizeof(long)), length);
        var before = GC.GetAllocatedBytesForCurrentThread();

        var error = Assert.Throws<InvalidDataException>(() => ModelFile.Read(new MemoryStream(bytes)));

        Assert.Contains("is damaged", error.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }
}
