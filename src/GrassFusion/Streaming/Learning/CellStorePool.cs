using GrassFusion.Completion;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// Passes the megabytes of a working set from one refinement to the next. Allocating them anew would start a full
/// garbage
/// collection every few refinements, and answers would wait for it.
/// </summary>
internal sealed class CellStorePool
{
    private CellStore? _store;

    /// <summary>
    /// A cancelled refinement may still be winding down, so a store that is out is never given out again.
    /// </summary>
    public CellStore Take() => Interlocked.Exchange(ref _store, null) ?? new CellStore();

    public void Return(CellStore store) => Volatile.Write(ref _store, store);
}
