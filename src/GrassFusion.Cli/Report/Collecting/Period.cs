using System.Numerics.Tensors;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>The counts of one stretch of the stream.</summary>
/// <param name="when">The date or time of its first record, if that is known.</param>
/// <param name="bands">How many bands of features there are.</param>
internal sealed class Period(string? when, int bands)
{
    public string? When => when;

    /// <summary>The records of each <see cref="RecordStatus"/>.</summary>
    public long[] Statuses { get; } = new long[(int)RecordStatus.Rejected + 1];

    /// <summary>The gaps in each band of features.</summary>
    public long[] Gaps { get; } = new long[bands];

    public long Records => Statuses.Sum();

    public long Readable => Records - Statuses[(int)RecordStatus.Rejected];

    public void Merge(Period next)
    {
        TensorPrimitives.Add<long>(Statuses, next.Statuses, Statuses);
        TensorPrimitives.Add<long>(Gaps, next.Gaps, Gaps);
    }
}
