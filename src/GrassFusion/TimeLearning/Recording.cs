using GrassFusion.Assignment;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.Recording;

namespace GrassFusion.TimeLearning;

/// <summary>Records of a <see cref="History"/>, sorted into one series for each unit.</summary>
internal sealed class Recording
{
    public Recording(AnswerTable table)
    {
        Table = table;
        var units = new Dictionary<ulong, List<int>>();
        for (int row = 0; row < table.Count; row++)
        {
            if (!units.TryGetValue(table.Stamps[row].Unit, out List<int>? rows))
            {
                units[table.Stamps[row].Unit] = rows = [];
            }

            rows.Add(row);
        }

        Series = [.. units.Values.Select(rows => rows.ToArray())];
    }

    private Recording(AnswerTable table, int[][] series) => (Table, Series) = (table, series);

    public AnswerTable Table { get; }

    /// <summary>Each unit's rows, in order.</summary>
    public int[][] Series { get; }

    public int Count => Table.Count;

    public int Features => Table.Features;

    /// <summary>The records that have one before them.</summary>
    public int Pairs => Count - Series.Length;

    public double GapShare()
    {
        ReadOnlySpan<double> values = Table.Values.AsSpan(0, Count * Features);
        int gaps = 0;
        foreach (double value in values)
        {
            gaps += double.IsFinite(value) ? 0 : 1;
        }

        return gaps / Math.Max(1.0, values.Length);
    }

    /// <summary>The share of its gaps in each band of age, with a little for bands that it has yet to meet.</summary>
    public double[] BandShares()
    {
        double[] counts = [.. Enumerable.Repeat(1.0, GatingNetwork.Bands)];
        foreach (int[] rows in Series)
        {
            int[] ages = new int[Features];
            foreach (int row in rows)
            {
                ReadOnlySpan<double> record = Table.Record(row);
                for (int j = 0; j < record.Length; j++)
                {
                    int isGap = double.IsFinite(record[j]) ? 0 : 1;
                    counts[GatingNetwork.BandOf(ages[j] = isGap * (ages[j] + 1))] += isGap;
                }
            }
        }

        double total = counts.Sum();
        return Array.ConvertAll(counts, count => Unmet + ((1 - (GatingNetwork.Bands * Unmet)) * count / total));
    }

    /// <summary>
    /// The median time between a unit's records, or NaN unless the clock mostly moves on from each to the next.
    /// </summary>
    public double UsualStep()
    {
        var steps = new List<double>();
        foreach (int[] rows in Series)
        {
            for (int i = 1; i < rows.Length; i++)
            {
                if (Table.Stamps[rows[i]].Time - Table.Stamps[rows[i - 1]].Time is > 0 and
                    < double.MaxValue and var step)
                {
                    steps.Add(step);
                }
            }
        }

        steps.Sort();
        return steps.Count > RisingShare * Pairs ? steps[steps.Count / 2] : double.NaN;
    }

    /// <summary>The time that the records cover, apart from a few that are out of place.</summary>
    public double Span()
    {
        double[] times = [.. Table.Stamps.Take(Count).Select(stamp => stamp.Time).Where(double.IsFinite)];
        Array.Sort(times);
        return times.Length == 0 ? 0 : times[^(1 + (times.Length / 100))] - times[times.Length / 100];
    }

    /// <summary>For each row, the steps since its unit's last record, and its unit's time.</summary>
    public (double[] Steps, double[] Times) Clock(double step)
    {
        double[] steps = new double[Count], times = new double[Count];
        foreach (int[] rows in Series)
        {
            UnitClock clock = UnitClock.Unset;
            foreach (int row in rows)
            {
                (steps[row], times[row]) = (clock.Advance(Table.Stamps[row].Time, step), clock.Now);
            }
        }

        return (steps, times);
    }

    /// <summary>The standardised values, with wild ones as gaps.</summary>
    public Matrix Standardise(FeatureScale[] scales)
    {
        var values = new Matrix(Count, Features);
        for (int row = 0, cell = 0; row < Count; row++)
        {
            for (int j = 0; j < Features; j++, cell++)
            {
                double value = scales[j].Standardise(Table.Values[cell]);
                values.Data[cell] = scales[j].IsWild(value) ? double.NaN : value;
            }
        }

        return values;
    }

    /// <summary>
    /// At most about this many records: a few stretches from all along it, each with its units apart.
    /// </summary>
    public Recording Excerpt(int most)
    {
        if (Count <= most)
        {
            return this;
        }

        // Whole series where units are many, since a stretch of a fleet's stream holds only a moment of each.
        var table = new AnswerTable(Features, uncertainty: false, most);
        int parts = (Stretches + Series.Length - 1) / Series.Length;
        int length = Math.Max(most / (parts * Series.Length), Math.Min(most / Stretches, 256));
        ulong unit = 0;
        foreach (int[] rows in Series.OrderByDescending(rows => Math.Min(rows.Length, length)))
        {
            int taken = Math.Min(length, rows.Length / parts);
            for (int part = 1; part <= parts && table.Count + taken <= most; part++, unit++)
            {
                foreach (int row in rows.AsSpan((int)((long)rows.Length * part / parts) - taken, taken))
                {
                    table.Add(Table.Record(row), Table.Stamps[row] with { Unit = unit });
                }
            }
        }

        return new Recording(table);
    }

    /// <summary>A copy without some known cells: single ones, runs of one feature, and a few whole records.</summary>
    public Recording Hide(Random random)
    {
        var table = new AnswerTable(Features, uncertainty: false, Count);
        for (int row = 0; row < Count; row++)
        {
            table.Add(Table.Record(row), Table.Stamps[row]);
        }

        foreach (int[] rows in Series)
        {
            double octaves = Math.Log(Math.Clamp(rows.Length / 4.0, ShortestRun + 1, LongestRun) / ShortestRun);
            double starts = RunShare * octaves / (ShortestRun * (Math.Exp(octaves) - 1));
            int[] left = new int[Features];
            foreach (int row in rows)
            {
                bool isSilent = random.NextDouble() < RecordShare;
                for (int j = 0; j < Features; j++)
                {
                    double draw = random.NextDouble();
                    left[j] = draw < starts ? (int)(ShortestRun * Math.Exp(octaves * random.NextDouble())) : left[j];
                    if (left[j]-- > 0 || isSilent || draw > 1 - SingleShare)
                    {
                        table.Record(row)[j] = double.NaN;
                    }
                }
            }
        }

        return new Recording(table, Series);
    }
}
