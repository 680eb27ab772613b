using System.Diagnostics.Metrics;

namespace GrassFusion.Kafka.Telemetry;

/// <summary>What the loops of one process last said of themselves, for metrics and the health check.</summary>
internal sealed class NodeStatus
{
    private readonly Counter<long> _deadLetters;

    public NodeStatus(StreamMetrics metrics, ProgressWatch progress)
    {
        var meter = metrics.Meter;
        _deadLetters = meter.CreateCounter<long>(
            "grassfusion.kafka.dead_letters", "{message}", "Messages sent to the dead-letter topic.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.connected", () => IsConnected ? 1 : 0, null, "1 while the brokers answer.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.learner", () => IsLearner ? 1 : 0, null, "1 in the process that is the learner.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.paused", () => IsPaused ? 1 : 0, null, "1 while this worker has paused its input.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.partitions", () => Partitions, "{partition}", "The input partitions of this worker.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.lag", () => InputLag, "{message}", "Unread messages in this worker's partitions.");
        meter.CreateObservableGauge(
            "grassfusion.kafka.feedback.lag",
            () => FeedbackLag,
            "{message}",
            "Feedback that this learner has not read.");
        meter.CreateObservableGauge("grassfusion.kafka.stalled", () => Stalls(progress), null, "1 for each stall.");
        metrics.ObserveQueue("warm_up", () => HeldRecords);
        metrics.ObserveQueue("output", () => UnacknowledgedMessages);
        metrics.ObserveQueue("outliers", () => QueuedOutliers);
    }

    public bool IsConnected { get; set; }

    public bool IsLearner { get; set; }

    public bool IsPaused { get; set; }

    public int Partitions { get; set; }

    public long InputLag { get; set; }

    public long FeedbackLag { get; set; }

    public int HeldRecords { get; set; }

    public int UnacknowledgedMessages { get; set; }

    public int QueuedOutliers { get; set; }

    /// <summary>Why this process's learner is not doing all of its work, or null.</summary>
    public string? LearnerProblem { get; set; }

    public void DeadLetter() => _deadLetters.Add(1);

    /// <summary>The series without labels is always there, so that a sum is 0 and not absent.</summary>
    private static IEnumerable<Measurement<int>> Stalls(ProgressWatch progress) => progress.Stalls
        .Select(stall => new Measurement<int>(
            1,
            new("activity", stall.Activity.ToString().ToLowerInvariant()),
            new("subject", stall.Subject),
            new("cause", stall.Cause)))
        .Append(new(0));
}
