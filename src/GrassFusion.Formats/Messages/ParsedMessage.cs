using System.Text;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>How a record was written, which is how its result is written.</summary>
internal enum MessageShape
{
    /// <summary>JSON with <c>values</c> as an array.</summary>
    Positional,

    /// <summary>JSON with features by name, under <c>values</c> or in a flat object.</summary>
    Named,

    Binary64,
    Binary32,
}

/// <summary>A JSON field that is not a feature, to be repeated in the result.</summary>
/// <param name="Name">The field's name.</param>
/// <param name="Json">Its value as it was written.</param>
/// <param name="InValues">Whether it stood inside <c>values</c>.</param>
internal readonly record struct CarriedField(string Name, ReadOnlyMemory<byte> Json, bool InValues)
{
    public bool IsNumber => Json.Span[0] is (byte)'-' or (>= (byte)'0' and <= (byte)'9');
}

/// <summary>What a message holds besides its values, or why it cannot be read.</summary>
public readonly struct ParsedMessage
{
    internal ParsedMessage(
        MessageShape shape, ReadOnlyMemory<byte> id = default, List<CarriedField>? carried = null, string? error = null)
    {
        (Shape, Id, Carried, Error) = (shape, id, carried, error);
    }

    /// <summary>Why the message is rejected, or null.</summary>
    public string? Error { get; internal init; }

    /// <summary>The form that the result takes.</summary>
    internal MessageShape Shape { get; init; }

    /// <summary>A JSON value, or UTF-8 text in the binary form. Empty without an id.</summary>
    internal ReadOnlyMemory<byte> Id { get; init; }

    /// <summary>The fields to repeat, if any.</summary>
    internal List<CarriedField>? Carried { get; init; }

    /// <summary>Seconds since 1970, if the message has a time.</summary>
    internal double? Time { get; init; }

    /// <summary>The unit's key, if the message names one.</summary>
    internal ulong? Unit { get; init; }

    /// <summary>The unit's name in the binary form. In JSON it is among the carried fields.</summary>
    internal ReadOnlyMemory<byte> UnitText { get; init; }

    /// <summary>The number of values in a record by position, or zero if it has one for each feature.</summary>
    internal int Width { get; init; }

    /// <summary>The numeric fields that are no features but could become some, if any.</summary>
    public IReadOnlyList<(string Name, double Value)>? UnknownFields { get; internal init; }

    /// <summary>Whether other features would suit it better. It may be readable all the same.</summary>
    public bool ShowsOtherFeatures => UnknownFields is not null || (Width > 0 && Error is not null);

    internal bool IsBinary => Shape is MessageShape.Binary64 or MessageShape.Binary32;

    /// <summary>The id for people to read: the text of a JSON string, and anything else as it was written.</summary>
    public string? IdText =>
        Id.IsEmpty ? null : IsBinary ? Encoding.UTF8.GetString(Id.Span) : JsonPayload.PlainText(Id.Span);

    /// <summary>The message's unit and time.</summary>
    /// <param name="unit">The unit of a message that names none.</param>
    public Stamp StampOr(ulong unit) => new(Unit ?? unit, Time ?? double.NaN);

    internal static ParsedMessage Unreadable(string error) => new(MessageShape.Named, error: error);
}
