using System.Diagnostics;

namespace GrassFusion.KafkaBenchmarks;

/// <summary>What a run took. The processor time is the whole process's, the mock broker's included.</summary>
internal sealed record Cost(double RecordsPerSecond, double CpuMicrosecondsPerRecord)
{
    /// <summary>Starts the clocks, and returns what reads them after so many records.</summary>
    public static Func<int, Cost> Start()
    {
        var (started, cpu) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        return records => new(
            records / Stopwatch.GetElapsedTime(started).TotalSeconds,
            (Environment.CpuUsage.TotalTime - cpu).TotalMicroseconds / records);
    }
}
