namespace GrassFusion.Kafka.Feedback;

/// <summary>
/// Chooses what the learner hears of, so that its load follows the number of workers and not the stream's rate. It
/// serves one thread.
/// </summary>
internal sealed class FeedbackSampler(int rate, int seed, TimeProvider time, StreamOrder order = StreamOrder.Auto)
{
    /// <summary>The rate is given for a second.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(1);

    private readonly Random _random = new(seed);
    private readonly RunSampler _runs = new(order == StreamOrder.None ? 0 : rate);
    private long _windowStart = time.GetTimestamp();
    private Quota _sample;
    private Quota _outliers;

    /// <inheritdoc cref="RunSampler.Run"/>
    public uint Run => _runs.Run;

    /// <summary>Reads the clock, which is too slow to do for each record.</summary>
    public void BeginBatch()
    {
        var elapsed = time.GetElapsedTime(_windowStart);
        if (elapsed >= Window)
        {
            _windowStart = time.GetTimestamp();
            _runs.EndWindow();
            _sample = new Quota { Expected = _sample.Seen * (Window / elapsed) };
            _outliers = new Quota { Expected = _outliers.Seen * (Window / elapsed) };
        }
    }

    /// <summary>Why to forward a record with this answer; none for most.</summary>
    public FeedbackReasons Choose(RecordStatus status, ulong unit)
    {
        if (status == RecordStatus.Rejected)
        {
            return FeedbackReasons.None;
        }

        var sampled = Admit(ref _sample) ? FeedbackReasons.Sampled : FeedbackReasons.None;
        var isOutlier = status == RecordStatus.Outlier && (sampled != FeedbackReasons.None || Admit(ref _outliers));
        return sampled | (isOutlier ? FeedbackReasons.Outlier : 0) | (_runs.Takes(unit) ? FeedbackReasons.InRun : 0);
    }

    /// <summary>The same for a record that was rejected because none of its numeric fields is a feature yet.</summary>
    public FeedbackReasons ChooseUnknownFields() => Admit(ref _sample) ? FeedbackReasons.Sampled : FeedbackReasons.None;

    /// <summary>
    /// Every record of a second has the same chance, set by the second before. Taking the first so many would favour
    /// whichever partition was fetched first. In a sudden burst the chance falls as records come, so its count grows
    /// only as a logarithm.
    /// </summary>
    private bool Admit(ref Quota quota) => _random.NextDouble() * Math.Max(++quota.Seen, quota.Expected) < rate;

    private struct Quota
    {
        public double Expected;
        public long Seen;
    }
}
