using GrassFusion.Solving;

namespace GrassFusion.Streaming.Learning;

/// <summary>How a stream is learned from. Null leaves a setting to the data.</summary>
internal sealed record LearnerOptions
{
    public const int DefaultWarmUpRecords = 2048;

    public SolverOptions Solver { get; init; } = new();

    /// <summary>A record's chance of being in the reservoir halves after this many further records.</summary>
    public double? HalfLife { get; init; }

    /// <summary>A cluster retires when this many records in a row have passed it by.</summary>
    public long? RetireAfter { get; init; }

    /// <summary>The most records between refinements.</summary>
    public int? RefineEvery { get; init; }

    public int OutlierQueueCapacity { get; init; } = 2048;
}
