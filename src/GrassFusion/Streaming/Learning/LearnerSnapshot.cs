namespace GrassFusion.Streaming.Learning;

/// <summary>A learner at one moment: all that a refinement reads.</summary>
internal sealed record LearnerSnapshot(
    IReadOnlyList<string> Features,
    LearnerOptions Options,
    SubspaceModel? Model,
    IReadOnlyList<RetiredPiece> Retired,
    StratumSnapshot[] Strata,
    QueuedOutlier[] Outliers,
    RefinementTasks Tasks,
    ScoreMoments Scores,
    long RecordsSeen,
    long LastSerial,
    double Clock,
    TimeTask Time)
{
    /// <summary>The reservoir's records, oldest first.</summary>
    public IEnumerable<StoredRecord> Records =>
        Strata.SelectMany(part => part.Samples).Select(sample => sample.Record).OrderBy(record => record.Serial);
}
