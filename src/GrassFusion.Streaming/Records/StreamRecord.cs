using System.Diagnostics.CodeAnalysis;
using GrassFusion.Assignment;
using GrassFusion.Streaming.Units;

namespace GrassFusion.Streaming;

/// <summary>One record, by position or by feature name. It keeps its own copy of the values.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required parameter.")]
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

    /// <summary>A feed that has read the time and the unit already sets it.</summary>
    internal Stamp? GivenStamp { get; init; }

    internal Stamp Stamp =>
        GivenStamp ?? new(UnitKey.Of(Unit), (Time - DateTimeOffset.UnixEpoch)?.TotalSeconds ?? double.NaN);

    /// <summary>The name of each value, or null for a record by position.</summary>
    internal string[]? Names { get; }

    /// <summary>Whether names that are no features are passed over. They still count towards joining.</summary>
    internal bool IgnoresStrangers { get; init; }

    /// <summary>Why a feed could not read the record.</summary>
    internal string? Reason { get; }

    /// <summary>Takes the result in place of the output channel.</summary>
    internal TaskCompletionSource<RecordResult>? Waiter { get; private init; }

    /// <summary>Keeps the place of a record that a feed could not read.</summary>
    internal static StreamRecord Rejected(string reason, string? id = null) => new([], null, id, reason);

    /// <summary>A null in a channel or a sequence is answered like any other unreadable record.</summary>
    internal static StreamRecord OrRejected(StreamRecord? record) => record ?? Rejected("The record is null.");

    internal StreamRecord WithWaiter() => new(Values, Names, Id, Reason)
    {
        Time = Time,
        Unit = Unit,
        GivenStamp = GivenStamp,
        IgnoresStrangers = IgnoresStrangers,
        Waiter = new(TaskCreationOptions.RunContinuationsAsynchronously),
    };
}
