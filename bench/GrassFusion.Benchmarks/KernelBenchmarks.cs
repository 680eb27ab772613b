using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Benchmarks;

/// <summary>
/// Each hand-written kernel beside the MathNet call that it replaces, at a solve's sizes and on one thread.
/// </summary>
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class KernelBenchmarks
{
    private const int Side = 300;
    private const int Leading = 10;
    private const int Rank = StandardStream.Rank;

    private readonly Matrix _table;
    private readonly Matrix _gram;
    private readonly Matrix[] _crosses;
    private readonly Matrix<double> _mathNetTable;
    private readonly Matrix<double> _mathNetGram;
    private readonly Matrix<double>[] _mathNetCrosses;
    private readonly PairBatch _batch = new(Rank);

    public KernelBenchmarks()
    {
        MathNet.Numerics.Control.UseSingleThread();
        var random = new Random(1);
        Matrix Gaussian(int rows) => new(
            rows,
            StandardStream.Features,
            [.. Enumerable.Range(0, rows * StandardStream.Features).Select(_ => random.NextGaussian())]);
        Matrix Basis() => Orthonormal.Rows(Gaussian(Rank));
        _table = Gaussian(Side);
        _gram = MatrixProducts.MultiplyByTranspose(_table, _table);
        _crosses = [.. Enumerable.Range(0, PairBatch.Capacity)
            .Select(_ => MatrixProducts.MultiplyByTranspose(Basis(), Basis()))];
        (_mathNetTable, _mathNetGram, _mathNetCrosses) =
            (ToMathNet(_table), ToMathNet(_gram), Array.ConvertAll(_crosses, ToMathNet));
    }

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Product")]
    public object MathNetProduct() => _mathNetGram * _mathNetTable;

    [Benchmark]
    [BenchmarkCategory("Product")]
    public object Product() => MatrixProducts.Multiply(_gram, _table);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Eigenpairs")]
    public object MathNetEigenpairs() => _mathNetGram.Evd(Symmetricity.Symmetric);

    [Benchmark]
    [BenchmarkCategory("Eigenpairs")]
    public object AllEigenpairs() => SymmetricEigen.Decompose(_gram);

    [Benchmark]
    [BenchmarkCategory("Eigenpairs")]
    public object LeadingEigenpairs() => SymmetricEigen.Top(_gram, Leading);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("SVD")]
    public object MathNetSvd() => _mathNetTable.Svd();

    [Benchmark]
    [BenchmarkCategory("SVD")]
    public object LeadingSvd() => TruncatedSvd.Top(_table, Leading).Values;

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Pairs")]
    public double MathNetPairs() => _mathNetCrosses.Sum(cross => cross.Svd().S[0]);

    [Benchmark]
    [BenchmarkCategory("Pairs")]
    public double Pairs()
    {
        for (int slot = 0; slot < _crosses.Length; slot++)
        {
            _batch.Load(slot, _crosses[slot].Data, Rank);
        }

        _batch.Solve(_crosses.Length, withLinks: true);
        return _batch.SquaredDistance(0);
    }

    private static Matrix<double> ToMathNet(Matrix matrix) =>
        CreateMatrix.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);
}
