namespace GrassFusion.Formats.Messages;

/// <summary>How records are read from messages. Bound from the section <c>GrassFusion:Messages</c>.</summary>
public sealed class MessageOptions
{
    internal const string Section = "GrassFusion:Messages";

    /// <summary>Far above what brokers are set to carry, and still small enough to hold a few of in memory.</summary>
    internal const int HighestMaxBytes = 64 << 20;

    /// <summary>The JSON field that names a record. The default is <c>id</c>.</summary>
    public string IdField { get; set; } = "id";

    /// <summary>
    /// The JSON field with a record's time. The default is one with a name such as <c>time</c> or <c>timestamp</c>.
    /// </summary>
    public string? TimeField { get; set; }

    /// <summary>
    /// The JSON field that names a record's unit. The default is one with a name such as <c>unit</c> or
    /// <c>device_id</c>, and without one a Kafka message's key.
    /// </summary>
    public string? UnitField { get; set; }

    /// <summary>
    /// JSON fields that hold numbers but are not features, such as a counter. They are carried through.
    /// </summary>
    public IList<string> IgnoreFields { get; } = [];

    /// <summary>Further spellings of a gap, such as <c>-200</c>. A number matches in any spelling.</summary>
    public IList<string> Missing { get; } = [];

    /// <summary>The size of the largest record that is read, from 1 byte to 64 MiB. The default is 1,000,000.</summary>
    public int MaxBytes { get; set; } = 1_000_000;

    internal bool Ignores(string field) =>
        IgnoreFields.Count > 0 && IgnoreFields.Contains(field, StringComparer.OrdinalIgnoreCase);

    internal bool IsId(string field) => field.Equals(IdField, StringComparison.OrdinalIgnoreCase);
}
