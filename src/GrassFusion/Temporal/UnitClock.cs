namespace GrassFusion.Temporal;

/// <summary>
/// Turns one unit's times into steps. A record whose time is missing, repeated or earlier than the last counts as
/// the next, so no oddity of a clock costs a record.
/// </summary>
/// <param name="Now">The last record's time, or NaN before the first that had one.</param>
/// <param name="Before">The time from which the clock last went back, in case that was one late record.</param>
internal record struct UnitClock(double Now, double Before)
{
    /// <summary>Longer than any memory, and safe to add up in single precision.</summary>
    public const double MostSteps = 1e6;

    public static UnitClock Unset => new(double.NaN, double.NaN);

    /// <summary>Moves to the next record, and returns the steps since the last.</summary>
    /// <param name="time">The record's time, or NaN.</param>
    /// <param name="step">The usual time between records, or NaN to count records.</param>
    public double Advance(double time, double step)
    {
        if (double.IsNaN(time))
        {
            Now += step;
            return 1;
        }

        bool resumes = time > Before && Before > Now;
        double steps = (time - (resumes ? Before : Now)) / step;
        (Now, Before) = (time, time < Now ? Now : resumes ? double.NaN : Before);
        return steps > 0 ? Math.Min(steps, MostSteps) : 1;
    }
}
