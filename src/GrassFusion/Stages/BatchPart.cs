namespace GrassFusion.Stages;

/// <summary>Some records of a batch, from <paramref name="Start"/> up to <paramref name="End"/>.</summary>
internal readonly record struct BatchPart(RecordBatch Batch, int Start, int End);
