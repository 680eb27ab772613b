using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;
using static GrassFusion.Tuning.RegimeTuning.EmbeddedSeries;

namespace GrassFusion.Regimes;

/// <summary>
/// A recording's long series under one <see cref="Temporal.Embedding"/>, end to end, and thinned for long windows.
/// </summary>
internal sealed class EmbeddedSeries
{
    private readonly int[] _pointOfRow;

    /// <param name="recording">Gives the series.</param>
    /// <param name="filled">From <see cref="Interpolate"/>.</param>
    /// <param name="embedding">How to embed them.</param>
    public EmbeddedSeries(Recording recording, Matrix filled, Embedding embedding)
    {
        (Embedding, Stride) = (embedding, Math.Max(1, embedding.Window / MostInWindow));
        int[][] series = Array.FindAll(recording.Series, rows => rows.Length >= embedding.Window);
        Points = new Matrix(series.Sum(rows => (rows.Length + Stride - 1) / Stride), embedding.Size);
        Array.Fill(_pointOfRow = new int[recording.Count], -1);
        double[] embedded = new double[embedding.Size];
        int count = 0;
        foreach (int[] rows in series)
        {
            int first = count;
            for (int i = 0; i < rows.Length; i++)
            {
                embedding.Advance(filled.Row(rows[i]), isFirst: i == 0, embedded);
                if (i % Stride == 0)
                {
                    embedded.CopyTo(Points.Row(count++));
                }

                _pointOfRow[rows[i]] = count - 1;
            }

            Runs.Add((first, count));
        }
    }

    public Embedding Embedding { get; }

    /// <summary>The records that each point stands for.</summary>
    public int Stride { get; }

    /// <summary>The points in a window.</summary>
    public int Window => Embedding.Window / Stride;

    public Matrix Points { get; }

    /// <summary>The points of each series.</summary>
    public List<(int Start, int End)> Runs { get; } = [];

    /// <summary>The standardised records, with lines through the gaps.</summary>
    public static Matrix Interpolate(Recording recording, FeatureScale[] scales)
    {
        Matrix values = recording.Standardise(scales);
        foreach (int[] rows in recording.Series)
        {
            for (int j = 0; j < values.Columns; j++)
            {
                for (int i = 0, last = -1; i <= rows.Length; i++)
                {
                    if (i < rows.Length && double.IsNaN(values[rows[i], j]))
                    {
                        continue;
                    }

                    double from = last >= 0 ? values[rows[last], j] : i < rows.Length ? values[rows[i], j] : 0;
                    double slope = i < rows.Length && i > last + 1 ? (values[rows[i], j] - from) / (i - last) : 0;
                    for (int gap = last + 1; gap < i; gap++)
                    {
                        values[rows[gap], j] = from + (slope * (gap - last));
                    }

                    last = i;
                }
            }
        }

        return values;
    }

    /// <summary>The leading principal components, scaled to a mean variance of 1.</summary>
    public static Matrix Components(Matrix filled)
    {
        int[] rows = Rows.Sample(Rows.All(filled.Rows), Sampled, new Random(0));
        var sample = new Matrix(rows.Length, filled.Columns);
        for (int i = 0; i < rows.Length; i++)
        {
            filled.Row(rows[i]).CopyTo(sample.Row(i));
        }

        var (_, values, components) = TruncatedSvd.Top(sample, Embedding.MostComponents);
        Vectors.Scale(components.Data, Math.Sqrt(values.Length * rows.Length / (Vectors.Dot(values, values) + 1e-9)));
        return components;
    }

    /// <summary>The point that stands for a record, or -1 if its series was too short.</summary>
    public int PointOf(int row) => _pointOfRow[row];

    /// <summary>About so many points, evenly spaced, each with a margin of its own series on both sides.</summary>
    public int[] Centres(int margin, int leastApart, int most)
    {
        int apart = Math.Max(leastApart, Points.Rows / most);
        var centres = new List<int>();
        foreach (var (start, end) in Runs)
        {
            for (int centre = start + margin; centre <= end - margin; centre += apart)
            {
                centres.Add(centre);
            }
        }

        return Rows.Spread([.. centres], most);
    }

    /// <summary>The points at which a series' label changes, each with the bounds of that series.</summary>
    public IEnumerable<(int Point, int Start, int End)> Boundaries(int[] labels) => Runs.SelectMany(run =>
        Enumerable.Range(run.Start + 1, run.End - run.Start - 1).Where(i => labels[i] != labels[i - 1])
            .Select(i => (i, run.Start, run.End)));
}
