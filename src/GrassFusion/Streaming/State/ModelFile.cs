using GrassFusion.Models;
using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming;

/// <summary>Saves and loads models, in a versioned format with a checksum.</summary>
public static class ModelFile
{
    private const string StreamSource = "The stream's content";

    /// <summary>
    /// Writes the model atomically. A model that was there stays beside it, with <c>.previous</c> added to its name.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The path holds a damaged model, a newer format or another kind of file. It is left as it is.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Save(SubspaceModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        EnsureReplaceable(path);
        var file = Target(path);
        if (file is { Exists: true, Length: 0 })
        {
            // There is nothing to keep, and it may be a device, which a rename would destroy.
            File.WriteAllBytes(path, Seal(model).AsSpan());
        }
        else
        {
            AtomicFile.Write(file.FullName, Seal(model), isSoleWriter: false);
        }
    }

    /// <summary>Reads a model that <see cref="Save"/> or the command line wrote.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, has a newer format or is no model.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static SubspaceModel Load(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        return Decode(Envelope.Model.OpenFile(path), path);
    }

    /// <summary>Writes the bytes of a model file to a stream, and leaves it open.</summary>
    public static void Write(SubspaceModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Seal(model));
    }

    /// <inheritdoc cref="Write"/>
    public static Task WriteAsync(SubspaceModel model, Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        return stream.WriteAsync(Seal(model), cancellationToken).AsTask();
    }

    /// <summary>Reads one model from a stream, which need not seek, and leaves it open just after the model.</summary>
    /// <exception cref="InvalidDataException">The model is damaged, has a newer format or is no model.</exception>
    public static SubspaceModel Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var frame = new ArrivingFrame(Envelope.Model, StreamSource);
        while (frame.Room() is { IsEmpty: false } room)
        {
            frame.Advance(stream.Read(room.Span));
        }

        return Decode(frame.Open(), StreamSource);
    }

    /// <inheritdoc cref="Read"/>
    public static async Task<SubspaceModel> ReadAsync(Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var frame = new ArrivingFrame(Envelope.Model, StreamSource);
        while (frame.Room() is { IsEmpty: false } room)
        {
            frame.Advance(await stream.ReadAsync(room, cancellationToken).ConfigureAwait(false));
        }

        return Decode(frame.Open(), StreamSource);
    }

    /// <summary>The bytes of a model file.</summary>
    public static byte[] ToBytes(SubspaceModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Seal(model).ToArray();
    }

    /// <summary>Reads the bytes of a model file. Errors begin with <paramref name="source"/>.</summary>
    /// <exception cref="InvalidDataException">The model is damaged, has a newer format or is no model.</exception>
    public static SubspaceModel FromBytes(byte[] bytes, string source = "The model")
    {
        ArgumentNullException.ThrowIfNull(bytes);
        return Decode(Envelope.Model.Open(bytes, source), source);
    }

    /// <summary>
    /// Throws what <see cref="Save"/> would about the path, so that a long run can fail before it starts.
    /// </summary>
    public static void EnsureReplaceable(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        var file = Target(path);
        if (Directory.Exists(path))
        {
            throw new IOException($"{path} is a folder, and a model needs a file name.");
        }

        if (file.Directory is { Exists: false })
        {
            throw new DirectoryNotFoundException($"The folder of {path} does not exist.");
        }

        try
        {
            if (file is { Exists: true, Length: > 0 })
            {
                Envelope.Model.OpenFile(path);
            }
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"{error.Message} It will not be overwritten.", error);
        }
    }

    internal static SubspaceModel Decode(Payload payload, string source) =>
        Envelope.ReadPayload(payload.Bytes, source, reader => ModelCodec.Read(reader, payload.Format));

    private static ArraySegment<byte> Seal(SubspaceModel model) =>
        Envelope.Model.Seal(writer => ModelCodec.Write(writer, model));

    /// <summary>Saving through a symbolic link replaces what it points to, and keeps the link.</summary>
    private static FileInfo Target(string path)
    {
        var file = new FileInfo(path);
        return file.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
