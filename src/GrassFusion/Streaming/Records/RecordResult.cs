using static System.FormattableString;

namespace GrassFusion.Streaming;

/// <summary>The answer for one record.</summary>
public sealed class RecordResult
{
    internal RecordResult()
    {
    }

    /// <summary>The record's id, if it had one.</summary>
    public string? Id { get; internal init; }

    /// <summary>The record's time, if it had one. A revision has none.</summary>
    public DateTimeOffset? Time { get; internal init; }

    /// <summary>The record's unit, if it named one. A revision has none.</summary>
    public string? Unit { get; internal init; }

    /// <summary>
    /// The record's place in the stream. Numbers start at 1, and go on across restarts when state is kept.
    /// </summary>
    public long Number { get; internal init; }

    /// <summary>Whether the record fits.</summary>
    public RecordStatus Status { get; internal init; }

    /// <summary>
    /// The cluster's id; for an outlier, the nearest cluster's. Null for an insufficient or rejected record.
    /// </summary>
    public int? Cluster { get; internal init; }

    /// <summary>The probability of that cluster.</summary>
    public double? Confidence { get; internal init; }

    /// <summary>Larger is stranger. Scores compare between records with few and with many values.</summary>
    public double? OutlierScore { get; internal init; }

    /// <summary>The version of the model that answered, or null if none did.</summary>
    public long? ModelVersion { get; internal init; }

    /// <summary>
    /// 0 for a record's first result, and 1 for the second that an outlier gets when a later model places it.
    /// </summary>
    public int Revision { get; internal init; }

    /// <summary>Why the record was rejected.</summary>
    public string? Reason { get; internal init; }

    /// <summary>The names of <see cref="Values"/>.</summary>
    public IReadOnlyList<string> Features { get; internal init; } = [];

    /// <summary>
    /// The observed values, unchanged, with the gaps filled. NaN where nothing is known, and throughout a rejected
    /// record.
    /// </summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>
    /// Each value's standard deviation, 0 where it was observed. Null unless uncertainty was asked for.
    /// </summary>
    public IReadOnlyList<double>? Deviations { get; internal init; }

    /// <summary>For an outlier, up to three features to blame, worst first.</summary>
    public IReadOnlyList<string> Suspects { get; internal init; } = [];

    /// <summary>
    /// What the other features and the past say that each value should read. Null unless it was asked for.
    /// </summary>
    public IReadOnlyList<double>? Expected { get; internal init; }

    internal IReadOnlyDictionary<string, int>? Places { get; init; }

    /// <summary>One of <see cref="Values"/>, by its feature's name.</summary>
    /// <exception cref="KeyNotFoundException">There is no such feature.</exception>
    public double this[string feature] => Places is not null && Places.TryGetValue(feature, out var place)
        ? Values[place]
        : throw new KeyNotFoundException($"There is no feature {FeatureNames.Quote(feature)}.");

    /// <summary>One line for people to read. Its wording may change.</summary>
    public override string ToString() => Invariant($"{Id ?? (object)Number}: ") + Status switch
    {
        RecordStatus.Assigned =>
            Invariant($"cluster {Cluster}, confidence {Confidence:0.00}") + (Revision > 0 ? " (revised)" : ""),
        RecordStatus.Outlier => Invariant($"outlier, score {OutlierScore:0.0}, nearest cluster {Cluster}"),
        RecordStatus.Insufficient => "too few values to tell",
        _ => $"rejected. {Reason}",
    };
}
