using System.Diagnostics.CodeAnalysis;
using GrassFusion.Fusion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Settings;
using GrassFusion.Solving;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Batch;

/// <summary>
/// The fusion step alone. Each record xᵢ gets a proxy subspace Uᵢ, and the step lowers
/// Σᵢ d_c²(xᵢ, Uᵢ) + (λ/2) Σᵢⱼ d_g²(Uᵢ, Uⱼ): a proxy should hold a completion of its record, and lie near the others.
/// </summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in their first, required parameter.")]
public static class GrassmannFusion
{
    /// <summary>A solve holds about ten copies of the proxies, which is then over a gigabyte.</summary>
    private const int MostProxyCells = 1 << 24;

    /// <summary>
    /// Fuses the records as they are, with no centring or scaling. A step's time grows with the square of their number.
    /// </summary>
    /// <param name="records">
    /// A row for each of 2 to 2,000 records, and a column for each feature. NaN marks a gap, and an infinity counts as
    /// one.
    /// </param>
    /// <param name="rank">The dimension of each proxy, from 1 to 64 and below the number of features.</param>
    /// <param name="options">λ and the solver.</param>
    /// <param name="progress">Hears the number of steps taken, from 0.</param>
    /// <param name="cancellationToken">Stops the solve, also within a step.</param>
    /// <exception cref="ArgumentException">The table's size, the rank or an option is out of range.</exception>
    public static FusedProxies Fuse(
        Matrix<double> records,
        int rank,
        FusionOptions? options = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        Fuse(MatrixCopies.OfRecords(records), rank, options ?? new(), progress, cancellationToken);

    /// <inheritdoc cref="Fuse(Matrix{double}, int, FusionOptions, IProgress{int}, CancellationToken)"/>
    public static FusedProxies Fuse(
        double[,] records,
        int rank,
        FusionOptions? options = null,
        IProgress<int>? progress = null,
        CancellationToken cancellationToken = default) =>
        Fuse(MatrixCopies.OfRecords(records), rank, options ?? new(), progress, cancellationToken);

    private static FusedProxies Fuse(
        Matrix records, int rank, FusionOptions options, IProgress<int>? progress, CancellationToken token)
    {
        Ranges.ThrowIfAny([.. FindProblems(records, rank), .. options.FindProblems()]);
        var settings = new FusionSettings
        {
            Rank = rank,
            Lambda = options.Lambda,
            Solver = options.Solver,
            Weighting = options.Weighting,
            MaxSteps = options.MaxSteps,
            Threads = options.Threads ?? Environment.ProcessorCount,
            Observer = (step, _) => progress?.Report(step),
        };
        return new(ProxyFusion.Solve(records, settings, new Random(options.Seed), token), options.Seed);
    }

    private static List<OptionProblem> FindProblems(Matrix records, int rank) => Ranges.ProblemsAmong(
    [
        ("The number of records", Ranges.Between(records.Rows, 2, SolverOptions.MostSketchRecords)),
        ("The rank", rank >= records.Columns
            ? $"must be below the number of features, {records.Columns}, but is {rank}"
            : Ranges.Between(rank, 1, SolverOptions.HighestRank)),
        ("Records × features × rank",
            (long)records.Data.Length * rank > MostProxyCells ? $"must be at most {MostProxyCells}" : null),
    ]);
}
