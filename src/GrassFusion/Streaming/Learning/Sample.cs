namespace GrassFusion.Streaming.Learning;

/// <summary>A record in the reservoir, and its claim to stay there.</summary>
internal readonly record struct Sample(StoredRecord Record, double Priority);
