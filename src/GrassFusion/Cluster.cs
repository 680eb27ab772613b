namespace GrassFusion;

/// <summary>
/// One regime, made of one or more flat <see cref="Pieces"/>. Its rank, offset and basis are those of its main piece.
/// </summary>
public sealed class Cluster
{
    internal Cluster(int id, double share, Piece[] pieces) => (Id, Share, Pieces) = (id, share, pieces.AsReadOnly());

    /// <summary>
    /// The cluster's id. It keeps its meaning in later models of the same stream, and is never reused.
    /// </summary>
    public int Id { get; }

    /// <summary>The share of recent records that belong here, between 0 and 1.</summary>
    public double Share { get; }

    /// <summary>
    /// The pieces that its records lie near, the main one first. Regimes that differ only in how they move share
    /// pieces.
    /// </summary>
    public IReadOnlyList<Piece> Pieces { get; }

    /// <inheritdoc cref="Piece.Rank"/>
    public int Rank => Main.Rank;

    /// <inheritdoc cref="Piece.Offset"/>
    public IReadOnlyList<double> Offset => Main.Offset;

    internal Piece Main => Pieces[0];

    /// <inheritdoc cref="Piece.GetBasis"/>
    public double[,] GetBasis() => Main.GetBasis();
}
