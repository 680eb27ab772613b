using System.Diagnostics.CodeAnalysis;
using GrassFusion.Streaming.Records;

namespace GrassFusion.Streaming;

/// <summary>One record, by position or by feature name. It keeps its own copy of the values.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required parameter.")]
[SuppressMessage("ApiDesign", "RS0027", Justification = "The longest overload shares no call with the others.")]
public sealed class StreamRecord
{
    /// <summary>A record with one value for each feature, in the features' order.</summary>
    /// <param name="values">NaN marks a gap, and an infinity counts as one.</param>
    /// <param name="id">Comes back in the record's results.</param>
    public StreamRecord(ReadOnlySpan<double> values, string? id = null)
        : this(values.ToArray(), null, id, null)
    {
    }

    /// <summary>A record with values by feature name. A feature that it does not name is a gap.</summary>
    /// <param name="values">Names must match exactly. NaN marks a gap, and an infinity counts as one.</param>
    /// <param name="id">Comes back in the record's results.</param>
    public StreamRecord(IReadOnlyDictionary<string, double> values, string? id = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        var pairs = values.ToArray();
        Values = Array.ConvertAll(pairs, pair => pair.Value);
        Names = Array.ConvertAll(pairs, pair => pair.Key);
        Id = id;
    }

    /// <summary>A record with a name for each value. A feature that it does not name is a gap.</summary>
    /// <param name="names">They must match exactly.</param>
    /// <param name="values">NaN marks a gap, and an infinity counts as one.</param>
    /// <param name="id">Comes back in the record's results.</param>
    /// <exception cref="ArgumentException">There are not as many names as values.</exception>
    public StreamRecord(ReadOnlySpan<string> names, ReadOnlySpan<double> values, string? id)
        : this(values.ToArray(), names.ToArray(), id, null) =>
        ArgumentOutOfRangeException.ThrowIfNotEqual(names.Length, values.Length, nameof(names));

    /// <summary>Keeps the arrays, which must not change afterwards.</summary>
    internal StreamRecord(double[] values, string[]? names, string? id, string? reason)
    {
        Values = values;
        Names = names;
        Id = id;
        Reason = reason;
    }

    /// <summary>The caller's name for the record, if it gave one.</summary>
    public string? Id { get; }

    /// <summary>When it was taken. Without a time, it counts as one step after its unit's last record.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The machine, station or other source that it is from. Each unit has a past of its own.</summary>
    public string? Unit { get; init; }

    internal double[] Values { get; }

    /// <summary>
    /// Set by a feed that has read the unit and the time already. The engine then goes by it, and <see cref="Unit"/>
    /// and <see cref="Time"/> only name the record.
    /// </summary>
    public Stamp? GivenStamp { get; init; }

    internal Stamp Stamp =>
        GivenStamp ?? new(Stamp.KeyOf(Unit), (Time - DateTimeOffset.UnixEpoch)?.TotalSeconds ?? double.NaN);

    /// <summary>The name of each value, or null for a record by position.</summary>
    internal string[]? Names { get; }

    /// <summary>Whether names that are no features are passed over. They still count towards joining.</summary>
    public bool IgnoresUnknownNames { get; init; }

    /// <summary>Why a feed could not read the record.</summary>
    internal string? Reason { get; }

    /// <summary>What a feed gave to <see cref="For"/>, to know where the result goes; or null.</summary>
    public object? Recipient { get; private init; }

    /// <summary>
    /// A record from an object's public properties and fields. Numbers and booleans are features, and null is a gap.
    /// Members called Id, Unit, and Time or Timestamp give those, and all others are passed over.
    /// A <see cref="RecordRoleAttribute"/> overrides this.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The object is a collection, or its class has no feature or more than one id, time or unit.
    /// </exception>
    public static StreamRecord FromObject(object item)
    {
        ArgumentNullException.ThrowIfNull(item);
        var builder = new RecordBuilder();
        foreach (var (name, role, read) in RecordMembers.Of(item.GetType()))
        {
            builder.Add(name, role, read(item));
        }

        return builder.Build();
    }

    /// <summary>
    /// A record from named values of any type: numbers, booleans, text or JSON elements. The keys id, unit, and time or
    /// timestamp give those, in any case. Every other key is a feature, and null or blank text is a gap.
    /// </summary>
    /// <remarks>
    /// A time without a zone is UTC, and a number for one is seconds since 1970. A value that cannot be read gets the
    /// record rejected, with a reason that names its key.
    /// </remarks>
    public static StreamRecord FromDictionary<TValue>(IEnumerable<KeyValuePair<string, TValue>> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        var builder = new RecordBuilder();
        foreach (var (name, value) in values)
        {
            builder.Add(name, RecordBuilder.RoleOf(name), value);
        }

        return builder.Build();
    }

    /// <summary>Keeps the place of a record that a feed could not read.</summary>
    public static StreamRecord Rejected(string reason, string? id = null) =>
        new([], null, id, reason ?? throw new ArgumentNullException(nameof(reason)));

    /// <summary>The record, or for a null in a channel or a sequence one that is rejected.</summary>
    public static StreamRecord OrRejected(StreamRecord? record) => record ?? Rejected("The record is null.");

    /// <summary>A copy for a recipient who takes only one result, and which is therefore never revised.</summary>
    public StreamRecord For(object recipient) => new(Values, Names, Id, Reason)
    {
        Time = Time,
        Unit = Unit,
        GivenStamp = GivenStamp,
        IgnoresUnknownNames = IgnoresUnknownNames,
        Recipient = recipient ?? throw new ArgumentNullException(nameof(recipient)),
    };
}
