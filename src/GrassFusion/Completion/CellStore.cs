namespace GrassFusion.Completion;

/// <summary>
/// The memory behind one <see cref="SparseRecords"/> at a time. Using it again overwrites the records that it held.
/// </summary>
internal sealed class CellStore
{
    public int[] Features { get; private set; } = [];

    public double[] Values { get; private set; } = [];

    public void Reserve(int cells)
    {
        if (Values.Length < cells)
        {
            // A store that is used again gets an eighth to spare, as the number of cells wavers from use to use.
            int length = Values.Length == 0 ? cells : checked(cells + (cells / 8));
            (Features, Values) =
                (GC.AllocateUninitializedArray<int>(length), GC.AllocateUninitializedArray<double>(length));
        }
    }
}
