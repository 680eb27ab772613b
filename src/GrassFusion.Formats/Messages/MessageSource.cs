namespace GrassFusion.Formats.Messages;

/// <summary>Where in a log a record was read.</summary>
/// <param name="Topic">The log's name.</param>
/// <param name="Partition">Its part.</param>
/// <param name="Offset">The place in that part, which stands in for a missing id.</param>
public readonly record struct MessageSource(string Topic, int Partition, long Offset);
