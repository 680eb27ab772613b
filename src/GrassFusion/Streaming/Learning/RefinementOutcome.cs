namespace GrassFusion.Streaming.Learning;

/// <summary>All that a refinement hands back to its learner.</summary>
/// <param name="Update">What the stream's users see of it.</param>
/// <param name="Retired">The retired clusters, in the new model's scaling.</param>
/// <param name="Strata">The reservoir, sorted by the new clusters.</param>
/// <param name="LastSerial">Records after this one came too late for it.</param>
/// <param name="Placed">The serials of the queued outliers that now fit.</param>
/// <param name="Tasks">What was tried.</param>
/// <param name="Work">What that took and brought.</param>
/// <param name="Time">What became of the task about time.</param>
internal sealed record RefinementOutcome(
    LearnerUpdate Update,
    IReadOnlyList<RetiredPiece> Retired,
    Dictionary<int, Stratum> Strata,
    long LastSerial,
    IReadOnlySet<long> Placed,
    RefinementTasks Tasks,
    RefinementWork Work,
    TimeTask Time);
