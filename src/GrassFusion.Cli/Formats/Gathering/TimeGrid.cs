using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>The steps into which readings are gathered, in microseconds.</summary>
/// <param name="Step">The length of each.</param>
/// <param name="Lead">How long before its time a step begins.</param>
internal sealed record TimeGrid(long Step, long Lead = 0)
{
    // Enough of a series' intervals to show its pace.
    private const int MostIntervals = 256;

    // So few show nothing about where the steps should begin.
    private const int ChanceCollisions = 3;

    private static readonly double[] RoundSeconds =
    [
        0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900,
        1200, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 604_800,
    ];

    /// <summary>A record for each instant.</summary>
    public static TimeGrid Instants { get; } = new(Step: 1);

    /// <summary>
    /// The step that was asked for, else the series' own instants if they share them, else their usual pace.
    /// </summary>
    public static TimeGrid For(ReadingLog log, TimeSpan? every)
    {
        if (every is null && ShareInstants(log))
        {
            return Instants;
        }

        // Readings that scatter about the full minute would otherwise fall two into one step, and none into the next.
        var aligned = new TimeGrid(every is { } given ? (long)given.TotalMicroseconds : UsualPace(log));
        TimeGrid centred = aligned with { Lead = aligned.Step / 2 };
        return (2 * centred.Collisions(log)) + ChanceCollisions < aligned.Collisions(log) ? centred : aligned;
    }

    /// <summary>The time of the record that a reading belongs to.</summary>
    public long TimeOf(Reading reading) => reading.Time + Lead - ((((reading.Time + Lead) % Step) + Step) % Step);

    /// <summary>The readings that a later one of their series replaces within a step.</summary>
    public long Collisions(ReadingLog log)
    {
        var last = new long?[log.SeriesCount];
        long count = 0;
        foreach (Reading reading in log.Readings.Where(reading => !double.IsNaN(reading.Value)))
        {
            count += last[reading.Series] == TimeOf(reading) ? 1 : 0;
            last[reading.Series] = TimeOf(reading);
        }

        return count;
    }

    public override string ToString() => SpanText.Format(TimeSpan.FromMicroseconds(Step));

    /// <summary>Whether a quarter of the readings come at instants that most series have.</summary>
    private static bool ShareInstants(ReadingLog log)
    {
        long shared = 0;
        for (int start = 0, end = 0; start < log.Readings.Count; start = end)
        {
            while (end < log.Readings.Count && log.Readings[end].Time == log.Readings[start].Time)
            {
                end++;
            }

            shared += 2 * (end - start) > log.Numeric.Count ? end - start : 0;
        }

        return 4 * shared >= log.Readings.Count;
    }

    /// <summary>
    /// The middle one of the series' short intervals, rounded. Their long ones are lost or unchanged readings.
    /// </summary>
    private static long UsualPace(ReadingLog log)
    {
        var (last, intervals) = (new long?[log.SeriesCount], new List<long>?[log.SeriesCount]);
        foreach (var (time, _, series, _) in log.Readings)
        {
            if (time - last[series] is > 0 and var interval && (intervals[series] ??= []).Count < MostIntervals)
            {
                intervals[series]!.Add(interval);
            }

            last[series] = time;
        }

        long[] paces = [.. intervals.OfType<List<long>>().Select(own => own.Order().ElementAt(own.Count / 4)).Order()];
        double seconds = paces.Length == 0 ? 1 : (double)paces[paces.Length / 2] / Reading.Second;
        return (long)Math.Round(RoundSeconds.MinBy(round => Math.Abs(Math.Log(round / seconds))) * Reading.Second);
    }
}
