namespace GrassFusion.Kinds;

/// <summary>Takes one feature to a scale on which it is nearer to Gaussian.</summary>
internal abstract record Transform;

/// <summary>
/// A shifted logarithm, with a slope of 1 at zero. Below zero and above the top it goes on as a line, so that every
/// value has an image and no fill explodes.
/// </summary>
/// <param name="Knee">The shift. Values well below it are left as they are.</param>
/// <param name="Top">The largest value that it was learnt from.</param>
internal sealed record LogTransform(double Knee, double Top) : Transform
{
    private readonly double _mappedTop = Knee * double.LogP1(Top / Knee);
    private readonly double _topSlope = 1 + (Top / Knee);

    public double Map(double value) =>
        value <= 0 ? value
            : value >= Top ? _mappedTop + ((value - Top) / _topSlope)
            : Knee * double.LogP1(value / Knee);

    public double Unmap(double mapped) =>
        mapped <= 0 ? mapped
        : mapped >= _mappedTop ? Top + ((mapped - _mappedTop) * _topSlope)
        : Math.Min(Knee * double.ExpM1(mapped / Knee), Top);

    /// <summary>
    /// The mean of a log-normal value, and the deviation that gives its 95% interval the right width.
    /// </summary>
    public (double Mean, double Deviation) Unmap(double mapped, double deviation, double ceiling)
    {
        const double Reach = 1.96;

        // A wide deviation comes from a mixture of pieces or a heavy tail, where that mean would be far too high.
        double trusted = Math.Min(deviation, Knee);
        double raised = Math.Min(mapped + (trusted * trusted / (2 * Knee)), Math.Max(mapped, _mappedTop));
        double width = Unmap(mapped + (Reach * deviation)) - Unmap(mapped - (Reach * deviation));
        return (Unmap(Math.Min(raised, ceiling)), width / (2 * Reach));
    }
}

/// <summary>Cuts a circle open opposite its mean, and lays it flat.</summary>
/// <param name="Origin">The least value as the user writes it: 0, or minus half a turn.</param>
/// <param name="Turn">360, or 2π.</param>
/// <param name="Middle">The mean direction.</param>
/// <param name="IsSmooth">Whether it moves in small steps, so that a unit can be followed across the cut.</param>
internal sealed record AngleTransform(double Origin, double Turn, double Middle, bool IsSmooth) : Transform
{
    /// <summary>A unit is followed this many turns from the middle, and then taken a whole turn back.</summary>
    private const double Reach = 0.75;

    /// <param name="value">A direction.</param>
    /// <param name="last">The unit's last mapped value, or NaN.</param>
    public double Map(double value, double last)
    {
        double followed = Nearest(value, last);
        return IsSmooth && Math.Abs(followed - Middle) < Reach * Turn ? followed : Nearest(value, Middle);
    }

    public double Unmap(double mapped) => mapped - (Turn * Math.Floor((mapped - Origin) / Turn));

    private double Nearest(double value, double to) => value - (Turn * Math.Round((value - to) / Turn));
}

/// <summary>Takes a running total to its step in the usual time between records.</summary>
/// <param name="Interval">That time, or NaN where records are only counted.</param>
/// <param name="Step">The mean step, for a model that knows no better.</param>
/// <param name="Spread">Its standard deviation.</param>
internal sealed record CounterTransform(double Interval, double Step, double Spread) : Transform
{
    /// <summary>A total that falls by half has been reset or has rolled over, and shows no step.</summary>
    public static bool IsReset(double last, double value) => value < last && value <= last / 2;

    /// <summary>The usual intervals in a span of time. One that is unknown or not positive counts as one.</summary>
    public double Intervals(double elapsed) =>
        elapsed / Interval is > 0 and < double.MaxValue and var count ? count : 1;

    public double Map(double value, double last, double elapsed) =>
        IsReset(last, value) ? double.NaN : (value - last) / Intervals(elapsed);
}
