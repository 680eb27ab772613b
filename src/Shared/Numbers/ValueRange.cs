namespace GrassFusion.Shared.Numbers;

/// <summary>From the least to the greatest of some numbers.</summary>
internal sealed record ValueRange(double Least, double Most)
{
    // In lengths of the range. A real extreme is rarely a usual mark and a quarter away, or repeated and half away.
    private const double UsualMarkMargin = 0.25, OtherMargin = 0.5;

    /// <summary>Whether a value lies far enough outside to be a mark for a gap.</summary>
    public static bool IsFar(double value, double least, double most)
    {
        // A constant has no range to measure by.
        double length = most == least ? Math.Abs(value) : most - least;
        double margin = Sentinels.Contains(value) ? UsualMarkMargin : OtherMargin;
        return Math.Max(least - value, value - most) > margin * length;
    }
}
