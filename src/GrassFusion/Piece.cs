using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion;

/// <summary>A flat part of a cluster: the records near one affine subspace. Pieces do the fills.</summary>
public sealed class Piece
{
    private readonly FeatureScaling _scaling;
    private Tables? _tables;

    internal Piece(int id, Subspace subspace, FeatureScaling scaling)
    {
        // A failed solve leaves the old model serving, where a published NaN would spoil every answer and the
        // checkpoint.
        if (!double.IsFinite(
            subspace.Signal + subspace.Power(subspace.Rank) + subspace.MeanNoise + subspace.Cost + subspace.Share))
        {
            throw new ArithmeticException($"The solve left piece {id} with a parameter that is not a number.");
        }

        (Id, Subspace, _scaling) = (id, subspace, scaling);
        ValuesNeeded = Math.Min(subspace.StrongRank + 1, scaling.ModelledCount);
    }

    /// <summary>The dimension of the subspace. Zero means records scattered about one point.</summary>
    public int Rank => Subspace.Rank;

    /// <summary>The share of recent records that belong here, between 0 and 1.</summary>
    public double Share => Subspace.Share;

    /// <summary>
    /// The piece's mean record, in the features' own units. It is NaN for a feature never seen, and a step for a
    /// counter.
    /// </summary>
    public IReadOnlyList<double> Offset =>
        field ??= Array.ConvertAll(Rows.All(Subspace.FeatureCount), j =>
            _scaling.Forms.Unmap(j, (Subspace.Offset[j] * _scaling.Scales[j]) + _scaling.Centres[j])).AsReadOnly();

    /// <summary>The share of the piece's variance that lies off its subspace.</summary>
    public double NoiseShare => Subspace.MeanNoise / (Subspace.MeanNoise + Subspace.Signal);

    /// <summary>Lasts through the models of a stream, and has nothing to do with the ids of clusters.</summary>
    internal int Id { get; }

    /// <summary>Never changed once a piece holds it.</summary>
    internal Subspace Subspace { get; }

    /// <summary>
    /// Any record with fewer values fits exactly, along the directions that stand clear of the noise.
    /// </summary>
    internal int ValuesNeeded { get; }

    /// <summary>That of its model.</summary>
    internal FeatureScaling Scaling => _scaling;

    internal FeatureTable Table => (_tables ?? Tabulate()).Terms;

    /// <summary>The subspace's loadings, where vector loads are fastest.</summary>
    internal ReadOnlySpan<double> AlignedLoadings => (_tables ?? Tabulate()).Loadings.Span;

    internal double[] ScaledOffset => Subspace.Offset.ToArray();

    /// <summary>Each feature's standard deviation within the piece, in standardised units.</summary>
    internal double[] ScaledSpread => Array.ConvertAll(
        Rows.All(Subspace.FeatureCount),
        j => _scaling.IsModelled(j)
            ? Math.Sqrt(Subspace.Noise[j] + Enumerable.Range(0, Rank).Sum(a => Math.Pow(Subspace.Loadings[a, j], 2)))
            : 0);

    /// <summary>
    /// Computes an orthonormal basis of the subspace in the features' own units. A transformed feature is on the scale
    /// that the model sees.
    /// </summary>
    /// <returns>
    /// A row for each feature and a column for each of the <see cref="Rank"/> directions, strongest first.
    /// </returns>
    public double[,] GetBasis()
    {
        Matrix basis = Basis();
        double[,] result = new double[basis.Rows, basis.Columns];
        Buffer.BlockCopy(basis.Data, 0, result, 0, basis.Data.Length * sizeof(double));
        return result;
    }

    /// <summary>The left singular vectors of the loadings, which are those of the completed piece.</summary>
    private Matrix Basis()
    {
        var loadings = new Matrix(Rank, Subspace.FeatureCount);
        double[] scales = _scaling.Scales;
        double largest = scales.Max();
        for (int a = 0; a < Rank; a++)
        {
            for (int j = 0; j < loadings.Columns; j++)
            {
                loadings[a, j] = Subspace.Loadings[a, j] * (largest == 0 ? 1 : scales[j] / largest);
            }
        }

        // Turning the loadings themselves, and not taking the vectors of their Gram matrix, keeps features in tiny
        // units exact.
        Matrix turn = SymmetricEigen.Decompose(MatrixProducts.MultiplyByTranspose(loadings, loadings)).Vectors;
        return MatrixProducts.Transpose(Orthonormal.Rows(MatrixProducts.Multiply(turn, loadings)));
    }

    private Tables Tabulate() => LazyInitializer.EnsureInitialized(ref _tables, () => new Tables(Subspace));

    /// <summary>What only assignment reads, built at its first record.</summary>
    private sealed class Tables
    {
        public Tables(Subspace subspace)
        {
            subspace.Tabulate(Terms);
            Loadings = new AlignedMemory(subspace.Loadings.Data.Length);
            subspace.Loadings.Data.CopyTo(Loadings.Span);
        }

        public FeatureTable Terms { get; } = new();

        public AlignedMemory Loadings { get; }
    }
}
