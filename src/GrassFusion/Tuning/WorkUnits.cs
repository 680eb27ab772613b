namespace GrassFusion.Tuning;

/// <summary>Work is counted in multiply-adds, so that no result depends on a clock.</summary>
internal static class WorkUnits
{
    /// <summary>One core does about this many a second.</summary>
    public const long CoreSecond = 4_000_000_000;
}
