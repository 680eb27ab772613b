namespace GrassFusion.Shared.Numbers;

/// <summary>
/// The numbers that loggers and archives write in place of a gap. They only draw a hint, since any of them may be a
/// real value.
/// </summary>
internal static class Sentinels
{
    // The size of the smallest below, which rules most values out without a search.
    private const double Smallest = 99;

    private static ReadOnlySpan<double> Usual =>
    [
        -99, -99.9, -99.99, -200, -999, -999.9, -999.99, -999.25, -6999, -7999, -9999, -9999.9, -9999.99, -99999,
        -999999, -32767, -32768, -2147483648, 999, 999.9, 6999, 7999, 9999, 9999.9, 99999, 999999, 32767, 65535,
        2147483647, 4294967295,
    ];

    /// <summary>These are marks too, but are so often values that only their repeats tell.</summary>
    public static bool MayContain(double value) => value is 99 or 99.9 or 99.99 or 255 || Contains(value);

    public static bool Contains(double value) => Math.Abs(value) >= Smallest && Usual.Contains(value);
}
