namespace GrassFusion.Streaming;

/// <summary>What a member of a class is to <see cref="StreamRecord.FromObject"/>.</summary>
public enum RecordRole
{
    /// <summary>A feature, under the member's name.</summary>
    Feature,

    /// <summary>The record's <see cref="StreamRecord.Id"/>.</summary>
    Id,

    /// <summary>The record's <see cref="StreamRecord.Time"/>.</summary>
    Time,

    /// <summary>The record's <see cref="StreamRecord.Unit"/>.</summary>
    Unit,

    /// <summary>No part of the record.</summary>
    Ignored,
}

/// <summary>Gives a member another role than its name and type would.</summary>
/// <param name="role">What the member is.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class RecordRoleAttribute(RecordRole role) : Attribute
{
    /// <summary>What the member is.</summary>
    public RecordRole Role { get; } = role;
}
