using GrassFusion.Batch;
using GrassFusion.ML;
using GrassFusion.Streaming.Tests.Support;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace GrassFusion.Streaming.Tests.ML;

public sealed class EstimatorTests
{
    private static readonly MLContext Context = new(seed: 1);
    private static readonly BatchOptions Options = new() { SketchRecords = 60, Threads = 1 };
    private static readonly double[][] Records = Small.Source().Take(200, Small.Subspaces);

    private static readonly IDataView Data = Context.Data.LoadFromEnumerable(Records.Select(record =>
        new Row { First = record[0], Rest = [.. record[1..]], Label = "text" }));

    private static readonly GrassFusionEstimator Estimator =
        Context.Transforms.ClusterAndFill("Filled", ["First", "Rest"], Options);

    private static readonly Lazy<GrassFusionTransformer> Fitted = new(() => Estimator.Fit(Data));

    [Fact]
    public void TheAnswersAreThoseOfTheBatchApi()
    {
        var expected = SubspaceClustering.Fit(
            MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRowArrays(Records), Options);

        var answers = Context.Data.CreateEnumerable<Answer>(Fitted.Value.Transform(Data), false).ToList();

        Assert.Equal(["First", "Rest.0", "Rest.1"], Fitted.Value.Model.Features.Take(3));
        Assert.Equal(expected.Labels, answers.Select(answer => answer.Cluster));
        Assert.Equal(expected.Statuses.Select(status => $"{status}"), answers.Select(answer => answer.Status));
        AssertClose(expected.Completed.ToRowMajorArray(), answers.SelectMany(answer => answer.Filled));
        AssertClose(expected.Confidences, answers.Select(answer => answer.Confidence));
        AssertClose(expected.OutlierScores, answers.Select(answer => answer.OutlierScore));
    }

    [Fact]
    public void OnlyTheAnswersAreAddedAndTheFilledVectorHasAKnownSize()
    {
        var schema = Fitted.Value.GetOutputSchema(Data.Schema);

        Assert.Equal(
            ["First", "Rest", "Label", "Cluster", "Confidence", "OutlierScore", "Status", "Filled"],
            schema.Select(column => column.Name));
        Assert.Equal(new VectorDataViewType(NumberDataViewType.Single, 16), schema["Filled"].Type);
    }

    [Fact]
    public void AColumnCanBeFilledInPlaceAndAnEmptyRowHasNoCluster()
    {
        var model = Context.Transforms.ClusterAndFill("Rest", ["Rest"], Options)
            .Append(Context.Transforms.CopyColumns("Filled", "Rest")).Fit(Data);
        using var engine = Context.Model.CreatePredictionEngine<Row, Answer>(model);

        var usual = engine.Predict(new() { Rest = Records[0][1..] });
        var empty = engine.Predict(new() { Rest = Small.Source().Empty()[1..] });

        Assert.Equal(("Assigned", 15), (usual.Status, usual.Filled.Count(float.IsFinite)));
        Assert.Equal(("Insufficient", -1, float.NaN), (empty.Status, empty.Cluster, empty.Confidence));
    }

    [Fact]
    public async Task ASavedPipelineWithAStepThatNeedsTheSizeAnswersAlikeInAFreshProcess()
    {
        using var folder = new TempFolder();
        var model = Estimator.Append(Context.Transforms.NormalizeMinMax("Scaled", "Filled")).Fit(Data);
        Context.Model.Save(model, Data.Schema, folder["model.zip"]);
        using (var file = File.Create(folder["data.idv"]))
        {
            Context.Data.SaveAsBinary(Data, file);
        }

        // The program names none of our types, and registers nothing.
        var output = await PastedProgram.RunAsync(
            """
            using Microsoft.ML;
            using Microsoft.ML.Data;

            var context = new MLContext();
            var answers = context.Model.Load(args[0], out _).Transform(context.Data.LoadFromBinary(args[1]));
            Console.Write(string.Join(' ', answers.GetColumn<float[]>("Scaled").SelectMany(row => row)));
            """,
            folder["model.zip"],
            folder["data.idv"]);

        var expected = model.Transform(Data).GetColumn<float[]>("Scaled").SelectMany(row => row).ToList();
        Assert.Equal(200 * 16, expected.Count(float.IsFinite));
        Assert.Equal(string.Join(' ', expected), output);
    }

    [Fact]
    public void TwoModelsInOnePipelineStayApartWhenLoadedAndSavedAgain()
    {
        ITransformer model = Estimator.Append(Context.Transforms.ClusterAndFill("Other", ["First"])).Fit(Data);
        List<float[]> Fills() =>
            [.. new[] { "Filled", "Other" }.SelectMany(name => model.Transform(Data).GetColumn<float[]>(name))];
        var expected = Fills();

        for (var round = 0; round < 2; round++)
        {
            using var saved = new MemoryStream();
            Context.Model.Save(model, Data.Schema, saved);
            model = new MLContext().Model.Load(saved, out _);
        }

        Assert.Equal([16, 1], expected.Select(row => row.Length).Distinct());
        Assert.Equal(expected, Fills());
    }

    [Theory]
    [InlineData("Absent", "The data has no column 'Absent'.")]
    [InlineData("Label", "The column 'Label' must hold numbers")]
    public void AnUnsuitableColumnIsNamedAloneAndInAChain(string column, string message)
    {
        var estimator = Context.Transforms.ClusterAndFill("Filled", [column]);

        Assert.StartsWith(message, Assert.Throws<ArgumentException>(() => estimator.Fit(Data)).Message);
        Assert.StartsWith(
            message, Assert.Throws<ArgumentException>(() => estimator.Append(Estimator).Fit(Data)).Message);
    }

    [Fact]
    public void AnotherWidthIsRefused()
    {
        var narrow = Context.Transforms.CopyColumns("Rest", "First").Fit(Data).Transform(Data);

        var error = Assert.Throws<ArgumentException>(() => Fitted.Value.Transform(narrow));

        Assert.StartsWith("The input columns hold 2 values for 16 features.", error.Message);
    }

    [Fact]
    public void AFramesNullsAreRefusedUntilTheyAreGaps()
    {
        var frame = new DataFrame(
            new Int32DataFrameColumn("a", Enumerable.Range(10, 100).Select(a => a == 50 ? null : (int?)a)),
            new SingleDataFrameColumn("b", Enumerable.Range(10, 100).Select(a => a == 60 ? null : (float?)(3 * a))),
            new DoubleDataFrameColumn("c", Enumerable.Range(10, 100).Select(a => 7.0 - a)));
        var estimator = Context.Transforms.ClusterAndFill("Filled", ["a", "b", "c"], Options);

        Assert.Contains("NullsAsNaN", Assert.Throws<ArgumentException>(() => estimator.Fit(frame)).Message);
        var answers = estimator.Fit(frame.NullsAsNaN()).Transform(frame.NullsAsNaN()).ToDataFrame(maxRows: -1);

        Assert.Equal(50, ((VBuffer<float>)answers["Filled"][40]).GetValues()[0], tolerance: 0.5);
        Assert.Equal(180, ((VBuffer<float>)answers["Filled"][50]).GetValues()[1], tolerance: 0.5);
    }

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<float> actual) => Assert.Equal(
        expected, actual.Select(value => (double)value), (a, b) => Math.Abs(a - b) <= 1e-5 * (1 + Math.Abs(a)));

    private sealed class Row
    {
        public double First { get; set; }

        [VectorType(15)]
        public double[] Rest { get; set; }

        public string Label { get; set; }
    }

    private sealed class Answer
    {
        public float[] Filled { get; set; }

        public int Cluster { get; set; }

        public float Confidence { get; set; }

        public float OutlierScore { get; set; }

        public string Status { get; set; }
    }
}
