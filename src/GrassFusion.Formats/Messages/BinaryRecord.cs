using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// The compact form of a record: a header, the id, any time and unit, a bit for each feature, and the observed values.
/// See docs/kafka-reference.md.
/// </summary>
internal static class BinaryRecord
{
    /// <summary>A byte that UTF-8 never uses, so that no JSON is mistaken for this form.</summary>
    public const byte Marker = 0xC1;

    public const byte SinglePrecisionFlag = 1, TimeFlag = 2, UnitFlag = 4;

    private const byte Kind = 1;
    private const int KindAt = 1, FlagsAt = 2, FeatureCountAt = 3, IdLengthAt = 5, HeaderSize = 7;

    public static bool IsBinary(ReadOnlySpan<byte> payload) => !payload.IsEmpty && payload[0] == Marker;

    /// <summary>The number of features that a binary record declares; zero if its header is cut short.</summary>
    public static int FeatureCount(ReadOnlySpan<byte> payload) =>
        payload.Length < HeaderSize ? 0 : BinaryPrimitives.ReadUInt16LittleEndian(payload[FeatureCountAt..]);

    public static byte[] Write(string? id, ReadOnlySpan<double> values, double time = double.NaN, string? unit = null)
    {
        var unitLength = Encoding.UTF8.GetByteCount(unit ?? "");
        var idLength = Encoding.UTF8.GetByteCount(id ?? "");
        if (Math.Max(idLength, unitLength) > ushort.MaxValue)
        {
            throw new InvalidDataException(
                $"The name {UserText.Quote(idLength > unitLength ? id! : unit!)} "
                + $"is longer than the {ushort.MaxValue} bytes that the binary form holds.");
        }

        var observed = 0;
        foreach (var value in values)
        {
            observed += double.IsFinite(value) ? 1 : 0;
        }

        var unitAt = HeaderSize + idLength + (double.IsFinite(time) ? sizeof(double) : 0);
        var maskAt = unitAt + (unitLength > 0 ? sizeof(ushort) + unitLength : 0);
        var at = maskAt + MaskSize(values.Length);
        var payload = new byte[at + (observed * sizeof(double))];
        payload[0] = Marker;
        payload[KindAt] = Kind;
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(FeatureCountAt), checked((ushort)values.Length));
        BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(IdLengthAt), (ushort)idLength);
        Encoding.UTF8.GetBytes(id, payload.AsSpan(HeaderSize));
        if (double.IsFinite(time))
        {
            payload[FlagsAt] |= TimeFlag;
            BinaryPrimitives.WriteDoubleLittleEndian(payload.AsSpan(HeaderSize + idLength), time);
        }

        if (unitLength > 0)
        {
            payload[FlagsAt] |= UnitFlag;
            BinaryPrimitives.WriteUInt16LittleEndian(payload.AsSpan(unitAt), (ushort)unitLength);
            Encoding.UTF8.GetBytes(unit, payload.AsSpan(unitAt + sizeof(ushort)));
        }

        for (var feature = 0; feature < values.Length; feature++)
        {
            if (double.IsFinite(values[feature]))
            {
                payload[maskAt + (feature / 8)] |= (byte)(1 << (feature % 8));
                BinaryPrimitives.WriteDoubleLittleEndian(payload.AsSpan(at), values[feature]);
                at += sizeof(double);
            }
        }

        return payload;
    }

    /// <summary>Sets the observed ones of <paramref name="values"/>, and leaves the others.</summary>
    public static ParsedMessage Read(ReadOnlyMemory<byte> message, Span<double> values)
    {
        var payload = message.Span;
        if (HeaderProblem(payload, values.Length) is { } problem)
        {
            return ParsedMessage.Unreadable(problem);
        }

        var idLength = BinaryPrimitives.ReadUInt16LittleEndian(payload[IdLengthAt..]);
        var (hasTime, hasUnit) = ((payload[FlagsAt] & TimeFlag) != 0, (payload[FlagsAt] & UnitFlag) != 0);
        var unitAt = HeaderSize + idLength + (hasTime ? sizeof(double) : 0) + (hasUnit ? sizeof(ushort) : 0);
        var maskAt =
            unitAt + (hasUnit && payload.Length >= unitAt ? BinaryPrimitives.ReadUInt16LittleEndian(
                payload[(unitAt - sizeof(ushort))..]) : 0);
        var valuesAt = maskAt + MaskSize(values.Length);
        if (payload.Length < valuesAt)
        {
            return ParsedMessage.Unreadable("The binary record ends before its values.");
        }

        var id = message.Slice(HeaderSize, idLength);
        var mask = payload[maskAt..valuesAt];
        var single = (payload[FlagsAt] & SinglePrecisionFlag) != 0;
        var size = single ? sizeof(float) : sizeof(double);
        var data = payload[valuesAt..];
        if (BodyProblem(id.Span, mask, values.Length, data.Length, size) is { } mismatch)
        {
            return ParsedMessage.Unreadable(mismatch);
        }

        Scatter(mask, data, single, values);
        var time = hasTime ? BinaryPrimitives.ReadDoubleLittleEndian(payload[(HeaderSize + idLength)..]) : double.NaN;
        return new ParsedMessage(single ? MessageShape.Binary32 : MessageShape.Binary64, id)
        {
            Time = double.IsFinite(time) ? time : null,
            Unit = maskAt > unitAt ? Stamp.KeyOf(payload[unitAt..maskAt]) : null,
            UnitText = message[unitAt..maskAt],
        };
    }

    /// <summary>The end of a loop over random bits is mispredicted, so each takes as many of them as it can.</summary>
    private static void Scatter(ReadOnlySpan<byte> mask, ReadOnlySpan<byte> data, bool single, Span<double> values)
    {
        for (var first = 0; first < mask.Length; first += sizeof(ulong))
        {
            var bits = 0UL;
            for (var group = Math.Min(mask.Length, first + sizeof(ulong)) - 1; group >= first; group--)
            {
                bits = (bits << 8) | mask[group];
            }

            for (; bits != 0; bits &= bits - 1)
            {
                values[(first * 8) + BitOperations.TrailingZeroCount(bits)] = single
                    ? BinaryPrimitives.ReadSingleLittleEndian(data)
                    : BinaryPrimitives.ReadDoubleLittleEndian(data);
                data = data[(single ? sizeof(float) : sizeof(double))..];
            }
        }
    }

    private static int MaskSize(int features) => (features + 7) / 8;

    private static string? HeaderProblem(ReadOnlySpan<byte> payload, int features) =>
        payload.Length < HeaderSize ? "The binary record ends inside its header."
        : payload[KindAt] != Kind ? $"The binary message is of kind {payload[KindAt]}; a record is of kind {Kind}."
        : payload[FlagsAt]
        > (SinglePrecisionFlag | TimeFlag | UnitFlag) ? $"The binary record has the unknown flags {payload[FlagsAt]}."
        : FeatureCount(payload)
        != features ? $"The record has {FeatureCount(payload)} features; the model has {features}."
        : null;

    private static string? BodyProblem(
        ReadOnlySpan<byte> id, ReadOnlySpan<byte> mask, int features, int dataLength, int valueSize)
    {
        var observed = 0;
        foreach (var bits in mask)
        {
            observed += BitOperations.PopCount(bits);
        }

        return !Utf8.IsValid(id) ? "The binary record's id is not UTF-8."
            : features % 8 != 0
            && mask[^1] >> (features % 8) != 0 ? "The binary record's mask marks a feature past the last."
            : observed * valueSize != dataLength
                ? $"The binary record marks {observed} values of {valueSize} bytes, but {dataLength} bytes follow."
            : null;
    }
}
