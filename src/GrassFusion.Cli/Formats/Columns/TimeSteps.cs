namespace GrassFusion.Cli.Formats.Columns;

/// <summary>How the sampled times move from each record to the next of its unit.</summary>
internal readonly record struct TimeSteps(int Rises, int Falls, int Repeats, int Units)
{
    /// <summary>The steps against the usual direction.</summary>
    public int Back => Math.Min(Rises, Falls);

    public int OutOfOrder => Back + Repeats;

    /// <summary>
    /// A few records come late, a clock wraps round, or a new unit begins. In no order, half go back.
    /// </summary>
    public bool IsOrdered => 4 * Back <= Math.Max(Rises, Falls);

    /// <param name="times">NaN where a record has none.</param>
    /// <param name="units">One for each time, or null for a single series.</param>
    public static TimeSteps Of(double[] times, ulong[]? units = null)
    {
        var (last, rises, falls, repeats) = (new Dictionary<ulong, double>(), 0, 0, 0);
        for (int i = 0; i < times.Length; i++)
        {
            ulong unit = units?[i] ?? 0;
            double before = last.GetValueOrDefault(unit, double.NaN);
            rises += times[i] > before ? 1 : 0;
            falls += times[i] < before ? 1 : 0;
            repeats += times[i] == before ? 1 : 0;
            last[unit] = double.IsNaN(times[i]) ? before : times[i];
        }

        return new(rises, falls, repeats, last.Count);
    }
}
