// The paper's synthetic experiment: 100 records of 100 features lie on two random subspaces of rank 5, and ever fewer
// of their cells are observed. With --paper-solver, uniform fusion takes the paper's far slower gradient steps.
using GrassFusion;
using GrassFusion.Batch;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

const int Features = 100, Rank = 5, RecordsEach = 50, Draws = 3;
var solver = args.Contains("--paper-solver") ? FusionSolver.Paper : FusionSolver.Proximal;

Console.WriteLine($"Means of {Draws} draws. Chance is a label error near 50%, and a fill error of 1.");
Console.WriteLine("          ------------ label error ------------");
Console.WriteLine("observed  uniform fusion  neighbours  whole fit  fill error");
foreach (var observed in new[] { 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1 })
{
    var trials = Enumerable.Range(1, Draws).Select(seed => Trial(observed, new Random(seed))).ToList();
    Console.WriteLine(
        $"{observed,8:0%}  {trials.Average(trial => trial.Uniform),14:0.0%}  " +
        $"{trials.Average(trial => trial.Neighbours),10:0.0%}  " +
        $"{trials.Average(trial => trial.Fit),9:0.0%}  {trials.Average(trial => trial.Fill),10:0.000}");
}

(double Uniform, double Neighbours, double Fit, double Fill) Trial(double observed, Random random)
{
    var normal = new Normal(0, 1, random);
    Matrix<double> OnASubspace() =>
        CreateMatrix.Random<double>(RecordsEach, Rank, normal) * CreateMatrix.Random<double>(Rank, Features, normal);
    var truth = OnASubspace().Stack(OnASubspace());
    var records = CreateMatrix.Dense(truth.RowCount, Features, (row, column) =>
        random.NextDouble() < observed ? truth[row, column] : double.NaN);

    double Fusion(FusionOptions options) => LabelError(GrassmannFusion.Fuse(records, Rank, options).Partition(2));
    var uniform = Fusion(new() { Solver = solver });
    var neighbours = Fusion(new() { Weighting = FusionWeighting.Neighbours });
    var fit = SubspaceClustering.Fit(records, new BatchOptions { Clusters = 2, MaxRank = Rank });

    var hidden = records.Map(value => double.IsNaN(value) ? 1.0 : 0.0);
    var fillError = (fit.Completed - truth).FrobeniusNorm() / truth.PointwiseMultiply(hidden).FrobeniusNorm();
    return (uniform, neighbours, LabelError(fit.Labels), fillError);
}

// Either cluster may have either label, and a record without one counts as wrong.
static double LabelError(IReadOnlyList<int> labels) => Enumerable.Range(0, 2).Min(first =>
    labels.Where((label, row) => label != (row < RecordsEach ? first : 1 - first)).Count() / (double)labels.Count);
