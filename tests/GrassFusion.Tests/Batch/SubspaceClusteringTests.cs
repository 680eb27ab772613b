using GrassFusion.Batch;
using GrassFusion.Solving;
using GrassFusion.Testing;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Tests.Batch;

public class SubspaceClusteringTests
{
    private static readonly Union Data = new(seed: 1, features: 16, [2, 3], records: 200, observed: 0.7, noise: 0.01);
    private static readonly Matrix<double> Records = MatrixCopies.ToMathNet(Data.Records);
    private static readonly Lazy<ClusteredTable> Fitted = new(() => SubspaceClustering.Fit(Records, Options()));

    [Fact]
    public void RecordsOfOneSubspaceShareALabelAndTheBasesSpanTheTrueOnes()
    {
        ClusteredTable fit = Fitted.Value;

        Assert.Equal([0, 1], fit.Subspaces.Keys.Order());
        Assert.InRange(Data.Labels.Where((truth, row) => fit.Labels[row] != fit.Labels[truth]).Count(), 0, 2);
        Assert.All([0, 1], truth =>
        {
            Matrix<double> found = fit.Subspaces[fit.Labels[truth]], wanted = MatrixCopies.ToMathNet(Data.Bases[truth]);
            Assert.Equal((16, wanted.RowCount), (found.RowCount, found.ColumnCount));
            Assert.InRange((wanted - (wanted * found * found.Transpose())).FrobeniusNorm(), 0, 0.05);
        });
    }

    [Fact]
    public void GapsAreFilledAndNeitherObservedValuesNorTheInputChange()
    {
        double[] completed = Fitted.Value.Completed.ToRowMajorArray(), given = Data.Records.Data;

        Assert.Equal(given, Records.ToRowMajorArray());
        Assert.Equal(given, completed.Select((value, cell) => double.IsNaN(given[cell]) ? double.NaN : value));
        Assert.InRange(Math.Sqrt(completed.Zip(Data.Truth.Data, (a, b) => (a - b) * (a - b)).Average()), 0, 0.02);
    }

    [Fact]
    public void AnArrayGivesTheSameFitAndEachStageIsReported()
    {
        List<FitStage> stages = [];

        ClusteredTable fit = SubspaceClustering.Fit(Records.ToArray(), Options(), new Reports<FitStage>(stages.Add));

        Assert.Equal(Fitted.Value.Completed, fit.Completed);
        Assert.Equal([FitStage.Kinds, FitStage.Subspaces, FitStage.Clusters], stages);
    }

    [Fact]
    public void LearningFromASequenceGivesTheModelOfTheFit()
    {
        var records = Records.ToRowArrays()
            .Select(record => Array.ConvertAll(record, value => double.IsNaN(value) ? double.NegativeInfinity : value));

        SubspaceModel model = SubspaceClustering.Learn(records, Options());

        Assert.Equal(Fitted.Value.Completed, SubspaceClustering.Assign(model, Records).Completed);
    }

    [Fact]
    public void ALongTableIsAnsweredRowByRowAsTheFitWas()
    {
        Matrix<double> repeated = CreateMatrix.Dense(20_000, 16, (row, column) => Records[row % 200, column]);

        ClusteredTable answers = SubspaceClustering.Assign(Fitted.Value.Model, repeated);

        Assert.Equal(Fitted.Value.Labels, answers.Labels.TakeLast(200));
        Assert.InRange((Fitted.Value.Completed - answers.Completed.SubMatrix(19_800, 200, 0, 16)).L1Norm(), 0, 1e-9);
    }

    [Fact]
    public void AnEmptyRecordHasNoLabelAndJunkIsAnOutlier()
    {
        double[,] records = new double[2, 16];
        for (int column = 0; column < 16; column++)
        {
            (records[0, column], records[1, column]) = (double.PositiveInfinity, column % 3 * 2);
        }

        ClusteredTable answers = SubspaceClustering.Assign(Fitted.Value.Model, records);

        Assert.Equal([RecordStatus.Insufficient, RecordStatus.Outlier], answers.Statuses);
        Assert.Equal((ClusteredTable.NoCluster, double.NaN), (answers.Labels[0], answers.Confidences[0]));
        Assert.True(answers.OutlierScores[1] > answers.Model.OutlierThreshold);
    }

    [Fact]
    public void ATableOfGapsHasNoClusters()
    {
        ClusteredTable fit = SubspaceClustering.Fit(CreateMatrix.Dense(3, 2, double.NaN));

        Assert.Empty(fit.Subspaces);
        Assert.Equal([-1, -1, -1], fit.Labels);
    }

    [Fact]
    public void AClusterAboutOnePointHasABasisWithoutColumns()
    {
        Matrix<double> basis = Assert.Single(SubspaceClustering.Fit(new double[,] { { 1, 2 } }).Subspaces).Value;

        Assert.Equal((2, 0), (basis.RowCount, basis.ColumnCount));
    }

    [Fact]
    public void CancellingStopsTheSearch()
    {
        using var source = new CancellationTokenSource();
        var progress = new Reports<FitStage>(stage =>
        {
            Assert.NotEqual(FitStage.Clusters, stage);
            if (stage == FitStage.Subspaces)
            {
                source.Cancel();
            }
        });

        Assert.ThrowsAny<OperationCanceledException>(
            () => SubspaceClustering.Fit(Records, Options(), progress, source.Token));
    }

    [Fact]
    public void EverySettingReachesTheSolver()
    {
        var options = new BatchOptions
        {
            Clusters = 2,
            MaxRank = 3,
            SketchRecords = 40,
            SketchFeatures = 5,
            Lambda = 0.5,
            LambdaRule = SelectionRule.Paper,
            RankRule = SelectionRule.Paper,
            Solver = FusionSolver.Paper,
            PartitionMethod = PartitionMethod.Dbscan,
            Proposals = Proposals.Fusion,
            Kinds = { ["wind"] = FeatureKind.Angle },
            Seed = 6,
            Threads = 7,
        };
        SolverOptions solver = options.ToSolverOptions();

        Assert.Equal(Partitioner.Dbscan, solver.Partitioner);
        Assert.All(
            typeof(BatchOptions).GetProperties().Where(given => given.Name is not ("Features" or "PartitionMethod")),
            given => Assert.Equal(
                given.GetValue(options), typeof(SolverOptions).GetProperty(given.Name).GetValue(solver)));
    }

    [Fact]
    public void BadInputIsNamed()
    {
        static void Refused(string message, Func<object> call) =>
            Assert.Contains(message, Assert.Throws<ArgumentException>(call).Message);

        Refused("0 rows and 4 columns", () => SubspaceClustering.Fit(new double[0, 4]));
        Refused("MaxRank must be from 1 to 64", () => SubspaceClustering.Fit(Records, new() { MaxRank = 0 }));
        Refused("16 values for 2 features", () => SubspaceClustering.Fit(Records, new() { Features = ["a", "b"] }));
        Refused("Kinds names 'x0'", () => SubspaceClustering.Fit(Records, new() { Kinds = { ["x0"] = default } }));
        Refused("Record 2 has 0 values for 2 features", () => SubspaceClustering.Learn([[1, 2], null]));
        Refused("no record", () => SubspaceClustering.Learn([]));
        Refused("200 columns for 16", () => SubspaceClustering.Assign(Fitted.Value.Model, Records.Transpose()));
    }

    private static BatchOptions Options() => new() { SketchRecords = 60, Threads = 1 };
}
