using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kalman;
using GrassFusion.Solving;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;
using static GrassFusion.Tuning.StreamTuning.TimeTask;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// The part of one refinement that is about time. It reads only its own records, so any thread may run it.
/// </summary>
/// <param name="Records">
/// The whole history if it may be needed, and otherwise the records since the last refinement.
/// </param>
/// <param name="Learns">Whether to learn time afresh.</param>
/// <param name="TriesForecast">Whether that includes a forecast.</param>
/// <param name="IsStale">Whether the records have left the scales of time behind.</param>
/// <param name="Moments">From which the forecasts go on; or none.</param>
/// <param name="Offered">The history's count of records shown.</param>
/// <param name="Taken">And of those taken.</param>
internal sealed record TimeTask(
    AnswerTable Records, bool Learns, bool TriesForecast, bool IsStale, WindowMoments[] Moments, long Offered,
    long Taken)
{
    /// <summary>About how many units the stream has.</summary>
    public double Units { get; init; }

    /// <summary>How many of the records are new since the last refinement.</summary>
    public int Fresh { get; init; }

    /// <summary>Whether the records are the whole history, and enough to doubt the last model's regimes.</summary>
    public bool CanRegroup { get; init; }

    /// <summary>Whether to look for regimes even if the pieces stay as they are.</summary>
    public bool Regroups { get; init; }

    /// <summary>The count of records at which time is next learnt afresh.</summary>
    public static long NextLearning(long records) =>
        records + Math.Min(records < YoungRecords ? records : 3 * records, LongestWait);

    /// <summary>The next model's time, and this task as it leaves things.</summary>
    public (TimeModel? Time, TimeTask Done) Run(
        SubspaceModel model, TimeModel? before, SolverOptions options, Budget budget)
    {
        var fit = new TimeFit(model, options, budget)
        {
            Before = before,
            IsStale = IsStale,
            TriesForecast = TriesForecast,
            Units = Units,
        };
        if (Learns)
        {
            LearntTime? learnt = fit.Learn(Records, NextLearning(Offered));
            bool tried = TriesForecast && learnt is not null;
            return (learnt?.Model,
                this with { TriesForecast = tried, IsStale = false, Moments = learnt?.Moments ?? [] });
        }

        if (before is null)
        {
            return (null, this);
        }

        var newest = new Recording(Records.Last(Fresh));
        LearntTime tracked = fit.Track(new(before with { Baseline = null }, Moments), newest);
        return (tracked.Model,
            this with { IsStale = ScaleFit.AreStale(before.Scales, newest), Moments = tracked.Moments });
    }
}
