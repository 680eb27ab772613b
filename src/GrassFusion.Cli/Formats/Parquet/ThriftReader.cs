namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Reads Thrift's compact protocol, and believes no length that the bytes before <paramref name="end"/> could not hold.
/// Parquet.Net's own reader is internal, allocates whatever a length says, and hangs on a number that is cut short.
/// </summary>
internal sealed class ThriftReader(Stream file, long end)
{
    // Parquet's own structs are eight deep, and deeper ones would only use up the stack.
    private const int Deepest = 32;

    // A header byte holds a type in its lower half, and in its upper a step to the next field's number or a list's
    // length.
    private const int TypeBits = 4, TypeMask = 0x0F, LongList = 0x0F;

    // Each byte of a number holds seven bits, and says with its eighth that more follow.
    private const int NumberBits = 7, MoreFollow = 0x80;

    /// <exception cref="InvalidDataException">The bytes are not of this shape.</exception>
    public ThriftStruct Read(ThriftShape shape) => ReadStruct(shape, depth: 0);

    public ulong ReadUnsigned()
    {
        ulong number = 0;
        for (int shift = 0; shift < 8 * sizeof(ulong); shift += NumberBits)
        {
            int next = ReadByte();
            number |= (ulong)(next & (MoreFollow - 1)) << shift;
            if (next < MoreFollow)
            {
                return number;
            }
        }

        throw new InvalidDataException("a number is too long");
    }

    private ThriftStruct ReadStruct(ThriftShape? shape, int depth)
    {
        var read = new ThriftStruct();
        int field = 0;
        for (int header; (header = ReadByte()) != (int)ThriftType.Stop;)
        {
            field = header >> TypeBits == 0 ? checked((short)ReadSigned()) : field + (header >> TypeBits);
            var type = (ThriftType)(header & TypeMask);

            // A field from a later version of the format has no known shape.
            ThriftShape? expected = shape?.Parts.ElementAtOrDefault(field - 1);
            switch (ReadValue(type, expected, depth + 1))
            {
                case long number:
                    read.Numbers[field] = number;
                    break;
                case ThriftStruct inner:
                    read.Structs[field] = inner;
                    break;
            }
        }

        return read;
    }

    /// <summary>A whole number or a struct. Anything else is passed over.</summary>
    private object? ReadValue(ThriftType type, ThriftShape? shape, int depth)
    {
        if (shape?.Allows(type) == false || depth > Deepest)
        {
            throw new InvalidDataException("a field has the wrong type");
        }

        switch (type)
        {
            case ThriftType.Int16 or ThriftType.Int32 or ThriftType.Int64:
                return ReadSigned();
            case ThriftType.True or ThriftType.False:
                return type == ThriftType.True ? 1L : 0L;
            case ThriftType.Struct:
                return ReadStruct(shape, depth);
            case ThriftType.List or ThriftType.Set:
                SkipList(shape?.Parts[0], depth);
                return null;
            default:
                Skip(type switch
                {
                    ThriftType.Byte => 1,
                    ThriftType.Double => sizeof(double),
                    ThriftType.Binary => ReadUnsigned(),
                    _ => throw new InvalidDataException("a field has an unknown type"),
                });
                return null;
        }
    }

    private void SkipList(ThriftShape? item, int depth)
    {
        int header = ReadByte();
        ulong count = header >> TypeBits == LongList ? ReadUnsigned() : (ulong)(header >> TypeBits);
        var type = (ThriftType)(header & TypeMask);

        // In a list a boolean takes a byte too, so a false count runs into the end.
        for (ulong i = 0; i < count; i++)
        {
            ReadValue(type is ThriftType.True or ThriftType.False ? ThriftType.Byte : type, item, depth + 1);
        }
    }

    private long ReadSigned()
    {
        ulong zigzag = ReadUnsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private int ReadByte()
    {
        Require(1);
        return file.ReadByte();
    }

    private void Skip(ulong bytes)
    {
        Require(bytes);
        file.Position += (long)bytes;
    }

    private void Require(ulong bytes)
    {
        if (bytes > (ulong)(end - file.Position))
        {
            throw new InvalidDataException("a header runs past its end");
        }
    }
}
