using GrassFusion.Cli.Report.Collecting;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Stages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Engine;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Report;

/// <summary>Models with known geometry, and a way to feed a collector with their answers.</summary>
internal static class Models
{
    public const int Features = 16;

    private static readonly SyntheticStream Stream = new(seed: 1, Features);

    /// <summary>Lends the others a noise model.</summary>
    private static readonly SubspaceModel Fitted = ModelFitter.Fit(
        Stream.Take(100, subspaces: 1).Select(values => new StreamRecord(values)),
        new() { Features = Stream.Features, Clusters = 1 });

    /// <summary>
    /// Each cluster is a line through the origin, at an angle to the first feature in the plane of the first two.
    /// </summary>
    public static SubspaceModel OfLines(long version, params (int Id, double Degrees)[] lines) =>
        OfLines(version, Features, lines);

    public static SubspaceModel OfLines(long version, int features, params (int Id, double Degrees)[] lines)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, features)];
        string[] names = [.. Enumerable.Range(1, features).Select(feature => $"f{feature}")];
        var scaling = new FeatureScaling(All(0), All(1), All(double.NegativeInfinity), All(double.PositiveInfinity));
        Piece Line((int Id, double Degrees) line)
        {
            var subspace = new Subspace(features, rank: 1) { Share = 1.0 / lines.Length };
            (subspace.Loading(0)[1], subspace.Loading(0)[0]) = Math.SinCos(double.DegreesToRadians(line.Degrees));
            Array.Fill(subspace.Noise, 1e-4);
            return new Piece(line.Id, subspace, scaling);
        }

        const double Threshold = SubspaceModel.LeastOutlierThreshold;
        return new(version, names, scaling, lines.Select(Line), Fitted.Tail, Threshold, lines.Max(line => line.Id) + 1);
    }

    public static double[] OnLine(double degrees, double length = 1) =>
        [length * Math.Cos(double.DegreesToRadians(degrees)), length * Math.Sin(double.DegreesToRadians(degrees)),
            .. new double[Features - 2]];

    public static RecordBatch Answer(this SubspaceModel model, IEnumerable<double[]> records)
    {
        var batch = new RecordBatch(model.Features.Count, uncertainty: false);
        records.ToList().ForEach(record => batch.Add(record));
        new RecordPipeline { Model = model }.Answer(batch);
        return batch;
    }

    public static void Add(this ReportCollector collector, RecordBatch batch)
    {
        for (int row = 0; row < batch.Count; row++)
        {
            collector.Add(batch, row, static _ => "id", static _ => null);
        }
    }
}
