using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>The compact form of a result, in the precision of its record. See docs/kafka-reference.md.</summary>
internal static class BinaryResult
{
    private const byte Kind = 2;
    private const byte DeviationsFlag = 2;

    // The fixed fields and the values are aligned, so that a reader can view them in place.
    private const int KindAt = 1, FlagsAt = 2, StatusAt = 3, ClusterAt = 4, ConfidenceAt = 8, OutlierScoreAt = 16,
        ModelVersionAt = 24,
        OffsetAt = 32, PartitionAt = 40, RevisionAt = 44, FeatureCountAt = 46, HeaderSize = 48;

    public static byte[] Write(in MessageResult result)
    {
        var single = result.Message.Shape == MessageShape.Binary32;
        var source = result.Source ?? new MessageSource("", -1, -1);
        var id = result.Message.Id.Span;
        var topicLength = Encoding.UTF8.GetByteCount(source.Topic);
        var numbers = (result.Values.Length + result.Deviations.Length) * (single ? sizeof(float) : sizeof(double));

        var message = GC.AllocateUninitializedArray<byte>(
            HeaderSize + numbers + (2 * sizeof(ushort)) + id.Length + topicLength);
        var output = message.AsSpan();
        output[0] = BinaryRecord.Marker;
        output[KindAt] = Kind;
        output[FlagsAt] =
            (byte)((single ? BinaryRecord.SinglePrecisionFlag : 0) | (result.Deviations.IsEmpty ? 0 : DeviationsFlag));
        output[StatusAt] = (byte)result.Placement.Status;
        BinaryPrimitives.WriteInt32LittleEndian(output[ClusterAt..], result.Placement.Cluster);
        BinaryPrimitives.WriteDoubleLittleEndian(output[ConfidenceAt..], result.Placement.Confidence);
        BinaryPrimitives.WriteDoubleLittleEndian(output[OutlierScoreAt..], result.Placement.OutlierScore);
        BinaryPrimitives.WriteInt64LittleEndian(output[ModelVersionAt..], result.ModelVersion);
        BinaryPrimitives.WriteInt64LittleEndian(output[OffsetAt..], source.Offset);
        BinaryPrimitives.WriteInt32LittleEndian(output[PartitionAt..], source.Partition);
        BinaryPrimitives.WriteUInt16LittleEndian(output[RevisionAt..], (ushort)result.Revision);
        BinaryPrimitives.WriteUInt16LittleEndian(output[FeatureCountAt..], (ushort)result.Values.Length);

        output = WriteNumbers(output[HeaderSize..], result.Values, single);
        output = WriteNumbers(output, result.Deviations, single);
        BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)id.Length);
        id.CopyTo(output[sizeof(ushort)..]);
        output = output[(sizeof(ushort) + id.Length)..];
        BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)topicLength);
        Encoding.UTF8.GetBytes(source.Topic, output[sizeof(ushort)..]);
        return message;
    }

    private static Span<byte> WriteNumbers(Span<byte> output, ReadOnlySpan<double> numbers, bool single)
    {
        if (!single && BitConverter.IsLittleEndian)
        {
            MemoryMarshal.AsBytes(numbers).CopyTo(output);
            return output[(numbers.Length * sizeof(double))..];
        }

        foreach (var number in numbers)
        {
            if (single)
            {
                BinaryPrimitives.WriteSingleLittleEndian(output, (float)number);
            }
            else
            {
                BinaryPrimitives.WriteDoubleLittleEndian(output, number);
            }

            output = output[(single ? sizeof(float) : sizeof(double))..];
        }

        return output;
    }
}
