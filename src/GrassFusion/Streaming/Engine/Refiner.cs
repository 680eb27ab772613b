using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Engine;

/// <summary>
/// Runs a learner's refinements one at a time, says when the next is due, and outlives those that fail.
/// </summary>
internal sealed class Refiner(Learner learner, EngineSetup setup, TimeSpan longestInterval) : IDisposable
{
    /// <summary>
    /// The records to wait after a failed solve, which would most likely fail again on nearly the same records.
    /// </summary>
    private const int RetryRecords = 16 * RefinementSchedule.CheckInterval;

    private SolveThread? _thread;
    private SolveRun? _solve;
    private long _seenAtLastSolve = learner.RecordsSeen;
    private long _lastSolveEnded = setup.Time.GetTimestamp();

    /// <summary>After a failed solve, the learner's record count at which to try again.</summary>
    public long RetryAt { get; set; }

    /// <summary>From <see cref="Start"/> until <see cref="Finish"/> or <see cref="Drop"/>.</summary>
    public bool IsSolving => _solve is not null;

    /// <summary>Complete unless <see cref="Finish"/> would wait. It never fails.</summary>
    public Task Ended => _solve?.Ended ?? Task.CompletedTask;

    /// <summary>By the records alone, so that a replay is repeatable.</summary>
    public bool IsDue => learner.RecordsSeen >= RetryAt && learner.IsRefinementDue;

    /// <summary>By the clock.</summary>
    public bool IsOverdue =>
        learner.RecordsSeen > _seenAtLastSolve && setup.Time.GetElapsedTime(_lastSolveEnded) >= longestInterval;

    private bool InBackground => setup.Mode == RefinementMode.Background;

    public void Start()
    {
        setup.SolveStarted?.Invoke();
        _seenAtLastSolve = learner.RecordsSeen;
        _solve = new(learner.BeginRefinement(), setup, InBackground ? _thread ??= new() : null);
    }

    /// <summary>
    /// Waits for the solve and gives it to the learner. Null when it failed. A recording whose first solve fails has
    /// nothing to go on with, so that failure is thrown.
    /// </summary>
    public (LearnerUpdate Update, TimeSpan Duration)? Finish()
    {
        (RefinementOutcome Outcome, TimeSpan Duration) solved;
        try
        {
            solved = _solve!.Wait();
        }
        catch (Exception error) when (!setup.Cancellation.IsCancellationRequested
            && (InBackground || learner.Model is not null))
        {
            RetryAt = learner.RecordsSeen + RetryRecords;
            setup.SolveFailed?.Invoke(error);
            return null;
        }
        finally
        {
            Drop();
            _lastSolveEnded = setup.Time.GetTimestamp();
        }

        return (learner.Complete(solved.Outcome), solved.Duration);
    }

    /// <summary>Gives up the solve under way, if there is one.</summary>
    public void Drop()
    {
        _solve?.Dispose();
        _solve = null;
    }

    public void Dispose()
    {
        Drop();
        _thread?.Dispose();
    }
}
