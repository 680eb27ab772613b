namespace GrassFusion.Kernels;

/// <summary>Indexing of a symmetric matrix stored as its lower triangle, row by row.</summary>
internal static class Packed
{
    /// <summary>
    /// The entries of a matrix of this order, which is also where row <paramref name="order"/> starts.
    /// </summary>
    public static int Size(int order) => order * (order + 1) / 2;

    public static int Index(int row, int column) => row >= column ? Size(row) + column : Size(column) + row;
}
