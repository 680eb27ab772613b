using GrassFusion.Models;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.StreamTuning.RefinementSchedule;

namespace GrassFusion.Streaming.Learning;

/// <summary>What a refinement does beyond refitting the subspaces to the reservoir.</summary>
/// <param name="Drifting">Records fit worse than they did.</param>
/// <param name="Rescale">Check the features' scaling.</param>
/// <param name="BirthPool">Look for new clusters among this many of the newest outliers.</param>
/// <param name="Restructure">Try splits, merges and other ranks.</param>
/// <param name="Challenge">Solve afresh, and keep the better model.</param>
internal sealed record RefinementTasks(bool Drifting, bool Rescale, int BirthPool, bool Restructure, bool Challenge);

/// <summary>The work that a refinement took, by account, and whether its search changed the clusters.</summary>
internal sealed record RefinementWork(long Tracking, long Births, long Search, bool Restructured, bool Born);

/// <summary>
/// Decides when to refine and how hard. A settled stream is refined ever more rarely, and a changing one at once.
/// Each kind of work has an allowance that grows with the stream, so that learning cannot swamp assignment.
/// </summary>
internal sealed class RefinementSchedule(LearnerOptions options)
{
    /// <summary>A replay asks whether a refinement is due at multiples of this many records.</summary>
    public const int CheckInterval = 256;

    private const int ShortestInterval = 2 * CheckInterval;
    private long _interval = ShortestInterval;
    private long _refinedAt;
    private long _restructureAt;
    private long _challengedAt;
    private long _birthsTriedAt;
    private long _newOutliers;
    private long _leftOutliers;
    private long _newValues;
    private long _trackingWork;
    private long _birthWork;
    private long _searchWork;
    private double _outlierRate;

    public DriftDetector Drift { get; private set; } = new();

    /// <summary>Unless the user set it, memory is as long as the stream has been steady.</summary>
    public double HalfLife => options.HalfLife ?? _interval;

    public static RefinementSchedule Read(BinaryReader reader, LearnerOptions options)
    {
        const string What = "a count in the refinement schedule";
        return new RefinementSchedule(options)
        {
            _interval = Math.Clamp(reader.ReadCounter(What), ShortestInterval, LongestInterval),
            _refinedAt = reader.ReadCounter(What),
            _restructureAt = reader.ReadCounter(What),
            _challengedAt = reader.ReadCounter(What),
            _birthsTriedAt = reader.ReadCounter(What),
            _newOutliers = reader.ReadCounter(What),
            _leftOutliers = reader.ReadCounter(What),
            _newValues = reader.ReadCounter(What),
            _trackingWork = reader.ReadCounter(What),
            _birthWork = reader.ReadCounter(What),
            _searchWork = reader.ReadCounter(What),
            _outlierRate = reader.ReadDouble(0, 1, "the rate of outliers"),
            Drift = DriftDetector.Read(reader),
        };
    }

    public void CountOutlier() => _newOutliers++;

    public void CountUnmodelledValue() => _newValues++;

    /// <param name="seen">The records seen.</param>
    /// <param name="canRest">
    /// True for an ordered stream with no forecast to keep fresh. Its scores last from record to record, and so show
    /// drift where there is none, while each unit follows real drift by itself.
    /// </param>
    public bool IsDue(long seen, bool canRest)
    {
        long since = seen - _refinedAt;
        if (IsYoung(seen) || since >= options.RefineEvery || BirthPool(seen) > 0)
        {
            return true;
        }

        // The reservoir must not turn over unseen, or a dying sensor's last values would be gone before they were
        // protected.
        double longest = Math.Min(_interval, Math.Max(2 * HalfLife, CheckInterval));
        bool rests = canRest && options.HalfLife is null && since < Math.Min(seen / RestingPace, LongestInterval / 2);
        return ((!rests && (since >= longest || Drift.Drifting)) || _newValues >= FewestNewValues)
            && CanAfford(_trackingWork, seen);
    }

    /// <param name="seen">The records seen.</param>
    /// <param name="unexplained">Whether the model leaves so much noise that it may have missed the structure.</param>
    public RefinementTasks Tasks(long seen, bool unexplained)
    {
        bool young = IsYoung(seen), affordable = CanAfford(_searchWork, seen);
        int pool = BirthPool(seen);

        // A given number of clusters rules out births, so only a fresh solve can take outliers in.
        bool fixedCount = options.Solver.Clusters is not null;
        bool challenge = young
            || (affordable && ((unexplained && seen >= 2 * _challengedAt) || (fixedCount && pool > 0)));
        bool restructure = challenge || (affordable && seen >= _restructureAt);
        return new RefinementTasks(
            Drift.Drifting, restructure || _newValues >= FewestNewValues, pool, restructure, challenge);
    }

    public void Complete(long seen, RefinementTasks tasks, RefinementWork work, int queuedOutliers)
    {
        if (tasks.Drifting || work.Born)
        {
            _interval = Math.Max(_interval / 4, ShortestInterval);
        }
        else if (seen - _refinedAt >= _interval)
        {
            _interval = Math.Min(2 * _interval, LongestInterval);
        }

        if (tasks.BirthPool > 0)
        {
            _outlierRate = work.Born ? 0 : Math.Min(1, (double)_newOutliers / Math.Max(seen - _birthsTriedAt, 1));
            (_birthsTriedAt, _newOutliers, _leftOutliers) = (seen, 0, queuedOutliers);
        }

        _newOutliers = Math.Min(_newOutliers, queuedOutliers);
        long patience = (work.Restructured || work.Born ? 1 : QuietIntervals) * _interval;
        _restructureAt = tasks.Restructure ? seen + patience : Math.Min(_restructureAt, seen + patience);
        _challengedAt = tasks.Challenge ? seen : _challengedAt;
        _newValues = tasks.Rescale ? 0 : _newValues;
        (_trackingWork, _birthWork, _searchWork) =
            (_trackingWork + work.Tracking, _birthWork + work.Births, _searchWork + work.Search);
        (_refinedAt, Drift) = (seen, new DriftDetector());
    }

    /// <summary>Starts from a model that was learned elsewhere, and so needs no early challenges.</summary>
    public void Adopt(long seen) =>
        (_refinedAt, _challengedAt, Drift) =
            (seen, Math.Max(seen, LearnerOptions.DefaultWarmUpRecords), new DriftDetector());

    /// <summary>Shortens the stream's memory, so that the reservoir soon has values of a new feature.</summary>
    public void ShortenMemory() => _interval = ShortestInterval;

    public void Write(BinaryWriter writer)
    {
        long[] counts =
        [
            _interval, _refinedAt, _restructureAt, _challengedAt, _birthsTriedAt, _newOutliers, _leftOutliers,
            _newValues, _trackingWork, _birthWork, _searchWork,
        ];
        foreach (long count in counts)
        {
            writer.Write(count);
        }

        writer.Write(_outlierRate);
        Drift.Write(writer);
    }

    private static bool CanAfford(long spent, long seen) =>
        spent < WorkUnits.CoreSecond
            * ((EarlyAllowance * Math.Sqrt(seen + LearnerOptions.DefaultWarmUpRecords)) + (SteadyAllowance * seen));

    /// <summary>A model from a short warm-up is solved afresh each time the records double.</summary>
    private bool IsYoung(long seen) =>
        _challengedAt < LearnerOptions.DefaultWarmUpRecords && seen > _challengedAt && seen >= 2 * _challengedAt;

    /// <summary>The newest outliers after a burst, all of them once they have doubled, and otherwise none.</summary>
    private int BirthPool(long seen)
    {
        if (_newOutliers < FewestNewOutliers)
        {
            return 0;
        }

        if (_newOutliers >= _leftOutliers && CanAfford(_birthWork, seen))
        {
            return int.MaxValue;
        }

        bool burst = _newOutliers >= FewestNewOutliers + (BurstFactor * _outlierRate * (seen - _birthsTriedAt));
        return burst && CanAfford(_birthWork / 2, seen) ? (int)Math.Min(_newOutliers, int.MaxValue) : 0;
    }
}
