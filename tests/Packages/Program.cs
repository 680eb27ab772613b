// A user's program. .ci/packages builds it outside the checkout, on nothing but the packed packages.
using GrassFusion.Batch;
using GrassFusion.ML;
using GrassFusion.Streaming;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.Data.Analysis;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.ML;
using Microsoft.ML.Data;

var pumps = new Planes(seed: 1, features: 12, clusters: 2);
var context = new MLContext();
var frame = new DataFrame(pumps.Features.Select((name, place) => new DoubleDataFrameColumn(
    name, pumps.Records.Select(record => double.IsNaN(record[place]) ? null : (double?)record[place])))).NullsAsNaN();

switch (args[0])
{
    case "batch":
        var fit = SubspaceClustering.Fit(CreateMatrix.DenseOfRowArrays(pumps.Records));
        pumps.Check("batch", fit.Labels, fit.Completed.ToRowMajorArray());
        break;
    case "save-pipeline":
        var pipeline = context.Transforms.ClusterAndFill("Filled", pumps.Features)
            .Append(context.Transforms.NormalizeMinMax("Scaled", "Filled")).Fit(frame);
        context.Model.Save(pipeline, ((IDataView)frame).Schema, "pipeline.zip");
        break;
    case "load-pipeline":
        var answers = context.Model.Load("pipeline.zip", out _).Transform(frame);
        pumps.Check(
            "pipeline",
            [.. answers.GetColumn<int>("Cluster")],
            answers.GetColumn<float[]>("Filled").SelectMany(row => row).Select(value => (double)value));
        break;
    case "services":
        await RunServicesAsync(new() { ["pumps"] = pumps, ["fans"] = new(seed: 2, features: 16, clusters: 3) });
        break;
    default:
        throw new ArgumentException($"There is no check called {args[0]}.");
}

static async Task RunServicesAsync(Dictionary<string, Planes> streams)
{
    var builder = Host.CreateEmptyApplicationBuilder(null);
    foreach (var (name, planes) in streams)
    {
        builder.Services.AddKeyedGrassFusion(name, options =>
            (options.Features, options.WarmUpRecords) = (planes.Features, planes.Records.Length));
    }

    using var host = builder.Build();
    await host.StartAsync();
    await Task.WhenAll(streams.Select(async stream =>
    {
        var (name, planes) = stream;
        var results = await host.Services.GetRequiredKeyedService<GrassFusionService>(name)
            .AssignAllAsync(planes.Records.Select(values => new StreamRecord(values)).ToAsyncEnumerable())
            .ToListAsync();
        planes.Check(name, results.ConvertAll(result => result.Cluster ?? -1), results.SelectMany(r => r.Values));
    }));
    await host.StopAsync();
}
