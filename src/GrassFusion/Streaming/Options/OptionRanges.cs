using GrassFusion.Settings;
using static System.FormattableString;
using static GrassFusion.Settings.Ranges;

namespace GrassFusion.Streaming;

/// <summary>The legal range of every setting of a stream.</summary>
internal static class OptionRanges
{
    /// <summary>A queue of a million records is already hundreds of megabytes.</summary>
    private const int LongestQueue = 1_000_000;

    private const int MostUnits = 100_000_000;

    /// <summary>With more of them flagged, records are not healthy.</summary>
    private const double HighestAlarmRate = 0.25;

    /// <summary>Timers resolve nothing shorter.</summary>
    private static readonly TimeSpan ShortestTime = TimeSpan.FromMilliseconds(1);

    /// <summary>Long enough to mean never.</summary>
    private static readonly TimeSpan LongestTime = TimeSpan.FromDays(365);

    public static IReadOnlyList<OptionProblem> FindProblems(GrassFusionOptions options)
    {
        var problems = SolverRanges.FindProblems(options.Features, options.ToSolverOptions());
        problems.AddRange(ProblemsAmong(
        [
            (nameof(options.MaxUnits), Between(options.MaxUnits, 1, MostUnits)),
            (nameof(options.HalfLife), AtLeastOne(options.HalfLife)),
            (nameof(options.RetireAfter), AtLeastOne(options.RetireAfter)),
            (nameof(options.RefineEvery), AtLeastOne(options.RefineEvery)),
            (nameof(options.RefineInterval), Duration(options.RefineInterval)),
            (nameof(options.OutlierQueueCapacity), Between(options.OutlierQueueCapacity, 1, LongestQueue)),
            (nameof(options.WarmUpRecords), Between(options.WarmUpRecords, 1, LongestQueue)),
            (nameof(options.WarmUpTime), Duration(options.WarmUpTime)),
            (nameof(options.AlarmRate), Positive(options.AlarmRate, HighestAlarmRate)),
            (nameof(options.AdoptAfter), AtLeastOne(options.AdoptAfter)),
            (nameof(options.StateFolder), NotBlank(options.StateFolder)),
            (nameof(options.CheckpointInterval), Duration(options.CheckpointInterval)),
            (nameof(options.InputCapacity), Between(options.InputCapacity, 1, LongestQueue)),
            (nameof(options.OutputCapacity), Between(options.OutputCapacity, 1, LongestQueue)),
        ]));
        return problems;
    }

    private static string? Duration(TimeSpan value) =>
        value < ShortestTime || value > LongestTime
            ? Invariant($"must be from a millisecond to {LongestTime.Days} days, but is {value}")
            : null;

    private static string? NotBlank(string? value) =>
        value is not null && string.IsNullOrWhiteSpace(value) ? "must not be blank" : null;
}
