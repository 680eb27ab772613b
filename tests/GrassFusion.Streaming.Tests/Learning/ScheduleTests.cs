using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Tests.Learning;

public class ScheduleTests
{
    private const long Seen = 100_000;

    private static readonly RefinementTasks Tracking = new(false, false, BirthPool: 0, false, false);

    private readonly RefinementSchedule _schedule = new(new LearnerOptions());

    public ScheduleTests() => _schedule.Adopt(Seen);

    [Theory]
    [InlineData(0.0, 0.0, false)]
    [InlineData(0.0, 0.5, true)]
    [InlineData(1.0, 1.0, true)]
    public void ScoresThatRiseOrWereHighFromTheStartAreDrift(double first, double later, bool isDrift)
    {
        var detector = new DriftDetector();
        for (var record = 0; record < 1024; record++)
        {
            detector.Add((record < 512 ? first : later) + (record % 2 == 0 ? 1 : -1));
        }

        Assert.Equal(isDrift, detector.Drifting);
    }

    [Fact]
    public void AnOrderedStreamWithNoForecastIsRefinedLessOften()
    {
        Assert.True(_schedule.IsDue(Seen + 1024, canRest: false));
        Assert.False(_schedule.IsDue(Seen + 1024, canRest: true));
        Assert.True(_schedule.IsDue(2 * Seen, canRest: true));
    }

    [Fact]
    public void ABurstIsSearchedAtOnceAlthoughMuchJunkIsQueued()
    {
        _schedule.Complete(Seen, Tracking with { BirthPool = 1 }, new(0, 0, 0, false, false), queuedOutliers: 2000);

        for (var outlier = 0; outlier < 100; outlier++)
        {
            _schedule.CountOutlier();
        }

        Assert.Equal(100, _schedule.Tasks(Seen + 256, unexplained: false).BirthPool);
    }

    [Fact]
    public void OnlyAStreamThatIsUnexplainedIsSolvedAfreshWhenItHasDoubled()
    {
        Assert.True(_schedule.Tasks(2 * Seen, unexplained: true).Challenge);
        Assert.False(_schedule.Tasks((2 * Seen) - 1, unexplained: true).Challenge);
        Assert.False(_schedule.Tasks(2 * Seen, unexplained: false).Challenge);
    }

    [Fact]
    public void AForecastThatDidNotPayIsNotTriedAtTheNextLearning()
    {
        var time = new TimeLearner(features: 1, StreamOrder.Time);
        TimeTask After(int records)
        {
            Array.ForEach(new double[records], value => time.Observe(Stamp.None, [value]));
            return time.Begin(model: null, Tracking);
        }

        time.Complete(After(4096));

        Assert.True(After(4096) is { Learns: true, TriesForecast: false });
        Assert.True(After(65_536).TriesForecast);
    }
}
