using BenchmarkDotNet.Attributes;
using GrassFusion.Assignment;
using GrassFusion.Streaming;

namespace GrassFusion.Benchmarks;

/// <summary>Assigning and filling the standard stream. An operation is one record.</summary>
[MemoryDiagnoser]
public class AssignmentBenchmarks
{
    /// <summary>32 MB of values: like a stream, they do not stay in the cache.</summary>
    public const int Records = 40 * Batch;

    private const int TrainingRecords = 2048;
    private const int Batch = 1024;
    private const int BatchCells = Batch * StandardStream.Features;

    private readonly double[] _records = StandardStream.First(Records);
    private readonly Placement[] _placements = new Placement[Batch];
    private readonly double[] _filled = new double[BatchCells];
    private readonly double[] _deviations = new double[BatchCells];
    private readonly Assigner _assigner;
    private readonly ParallelAssigner _pair;

    public AssignmentBenchmarks()
    {
        SubspaceModel model = LearnModel();
        (_assigner, _pair) = (new Assigner(model), new ParallelAssigner(model, threads: 2));
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Records)]
    public void OneCore() => AssignAll([]);

    [Benchmark(OperationsPerInvoke = Records)]
    public void OneCoreWithUncertainty() => AssignAll(_deviations);

    [Benchmark(OperationsPerInvoke = Records)]
    public void TwoCores()
    {
        for (int start = 0; start < _records.Length; start += BatchCells)
        {
            _pair.Assign(_records.AsMemory(start, BatchCells), _placements, _filled, Memory<double>.Empty);
        }
    }

    /// <summary>A smaller model than the truth would flatter every timing, so it is refused.</summary>
    private static SubspaceModel LearnModel()
    {
        SubspaceModel model = ModelFitter.Fit(
            StandardStream.First(TrainingRecords).Chunk(StandardStream.Features).Select(row => new StreamRecord(row)),
            new() { Clusters = StandardStream.Subspaces, MaxRank = StandardStream.Rank });
        return model.Clusters.Count(cluster => cluster.Rank == StandardStream.Rank) == StandardStream.Subspaces
            ? model
            : throw new InvalidOperationException("The solver did not find the subspaces of the standard stream.");
    }

    private void AssignAll(Span<double> deviations)
    {
        for (int start = 0; start < _records.Length; start += BatchCells)
        {
            _assigner.Assign(_records.AsSpan(start, BatchCells), _placements, _filled, deviations);
        }
    }
}
