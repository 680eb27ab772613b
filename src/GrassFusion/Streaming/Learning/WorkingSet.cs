using GrassFusion.Completion;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// The records that a refinement fits, oldest first, each with the piece it had and the share of the stream it stands
/// for.
/// </summary>
internal sealed class WorkingSet
{
    public WorkingSet(IEnumerable<Entry> entries, FeatureScaling scaling, CellStore? store = null)
    {
        Entry[] all = [.. entries];
        Array.Sort(Array.ConvertAll(all, entry => entry.Sample.Record.Serial), all);
        SparseRecords records = scaling.Standardise(
            Array.ConvertAll(all, entry => (ReadOnlyMemory<double>)entry.Sample.Record.Under(scaling.Forms)), store);
        int[] usable = Rows.Where(all.Length, i => records.Observed(i) > 0);
        Entries = Array.ConvertAll(usable, i => all[i]);
        Records = usable.Length == all.Length ? records : records.Take(usable);
        Blank = [.. all.Where((_, i) => records.Observed(i) == 0)];
    }

    public Entry[] Entries { get; }

    public SparseRecords Records { get; }

    /// <summary>
    /// Records with no value in any modelled feature. They only matter once a constant feature changes.
    /// </summary>
    public Entry[] Blank { get; }

    internal sealed record Entry(Sample Sample, int Piece, double Weight);
}
