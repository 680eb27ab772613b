using GrassFusion.Shared.Text;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Summary;

/// <summary>
/// Counts a run's events, and keeps the largest: adoptions, then episodes by their length, then the rest.
/// </summary>
internal sealed class LargestEvents
{
    private const int Kept = 10, Shown = 3;

    private readonly List<StreamEvent> _largest = [];

    public long Count { get; private set; }

    public IReadOnlyList<StreamEvent> Largest => _largest;

    public void Add(StreamEvent found)
    {
        static (bool, long, double) Size(StreamEvent one) =>
            (one.Kind == StreamEventKind.Adopted, one.Records, one.PeakScore ?? 0);
        Count++;
        _largest.Insert(_largest.FindLastIndex(other => Size(other).CompareTo(Size(found)) >= 0) + 1, found);
        _largest.RemoveRange(Math.Min(Kept, _largest.Count), Math.Max(0, _largest.Count - Kept));
    }

    /// <summary>The very largest, a line each.</summary>
    public IEnumerable<string> Lines() => _largest.Take(Shown).Select(found =>
        (found.Kind != StreamEventKind.Outlier
            ? $"{EventText.KindOf(found)}{(found.Cluster is { } id ? $" of cluster {id}" : "")} at"
            : found.Records == 1 ? "1 outlier at"
            : $"{found.Records:N0} outliers from")
        + $" {EventText.Of(found.FirstTime) ?? $"record {UserText.Quote(found.FirstId)}"}"
        + (found.Unit is { Length: > 0 } unit ? $" in {UserText.Quote(unit)}" : "")
        + (found.Suspects.Count > 0 ? $": {UserText.List([.. found.Suspects])}" : ""));
}
