using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kinds;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;
using GrassFusion.Testing;

namespace GrassFusion.Tests;

/// <summary>Seeded records of unit variance near a union of random subspaces, with their truth.</summary>
internal sealed class Union
{
    public Union(
        int seed,
        int features,
        int[] ranks,
        int records,
        double observed,
        double noise,
        Func<Random, double> coefficient = null,
        Func<int, int> labelOf = null)
    {
        var random = new Random(seed);
        coefficient ??= RandomExtensions.NextGaussian;
        Bases = [.. ranks.Select(rank => new Matrix(
            rank,
            features,
            [.. Enumerable.Range(0, rank * features).Select(_ => random.NextGaussian() / Math.Sqrt(rank))]))];
        Labels = [.. Enumerable.Range(0, records).Select(labelOf ?? (i => i % ranks.Length))];
        Truth = new Matrix(records, features);
        for (var i = 0; i < records; i++)
        {
            for (var a = 0; a < ranks[Labels[i]]; a++)
            {
                Vectors.AddScaled(Bases[Labels[i]].Row(a), coefficient(random), Truth.Row(i));
            }

            foreach (ref var value in Truth.Row(i))
            {
                value += noise * random.NextGaussian();
            }
        }

        Records = new Matrix(
            records, features, [.. Truth.Data.Select(value => random.NextDouble() < observed ? value : double.NaN)]);
    }

    /// <summary>Records of any shape, each drawn for its label. They have no bases.</summary>
    public Union(Random random, int records, double observed, Func<int, int> labelOf, Func<int, double[]> draw)
    {
        Labels = [.. Enumerable.Range(0, records).Select(labelOf)];
        double[] cells = [.. Labels.SelectMany(draw)];
        Truth = new Matrix(records, cells.Length / records, cells);
        Records = new Matrix(
            records, Truth.Columns, [.. cells.Select(value => random.NextDouble() < observed ? value : double.NaN)]);
    }

    public Matrix[] Bases { get; }

    public int[] Labels { get; }

    public Matrix Truth { get; }

    public Matrix Records { get; }

    public static SubspaceModel Fit(Matrix records, SolverOptions options = null, CancellationToken token = default)
    {
        options ??= new() { Threads = 1 };
        return BatchSolver.Fit(
            [.. Enumerable.Range(0, records.Columns).Select(j => $"f{j}")],
            RowsOf(records),
            FeatureForms.Plain(records.Columns),
            options,
            new Budget(options.Threads, token));
    }

    public static (Placement[] Placements, double[] Filled, double[] Deviations) Answer(
        SubspaceModel model, double[] records)
    {
        var answer =
            (new Placement[records.Length / model.Features.Count], new double[records.Length],
                new double[records.Length]);
        new Assigner(model).Assign(records, answer.Item1, answer.Item2, answer.Item3);
        return answer;
    }

    public SubspaceModel Fit(SolverOptions options = null) => Fit(Records, options);

    public SparseRecords Standardised()
    {
        var rows = RowsOf(Records);
        return ScalingEstimate.From(rows, Records.Columns).Standardise(rows);
    }

    public double LabelError(SubspaceModel model) =>
        Scores.LabelError(Labels, Answer(model, Records.Data).Placements.Select(placement => placement.Cluster));

    public double FillError(SubspaceModel model)
    {
        var filled = Answer(model, Records.Data).Filled;
        var hidden = Rows.Where(filled.Length, cell => double.IsNaN(Records.Data[cell]));
        return Math.Sqrt(
            hidden.Sum(cell => Math.Pow(filled[cell] - Truth.Data[cell], 2)) / hidden.Sum(cell =>
                Math.Pow(Truth.Data[cell], 2)));
    }

    private static ReadOnlyMemory<double>[] RowsOf(Matrix records) =>
        [.. records.Data.Chunk(records.Columns).Select(row => (ReadOnlyMemory<double>)row)];
}
