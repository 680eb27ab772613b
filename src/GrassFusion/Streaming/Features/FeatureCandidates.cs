using GrassFusion.Solving;

namespace GrassFusion.Feeds;

/// <summary>
/// Counts the names that are no feature yet, so that one that recurs joins the stream and a slip does not.
/// </summary>
public sealed class FeatureCandidates
{
    internal const int RecordsToJoin = 8;

    /// <summary>
    /// A producer that makes up a name for each record must not fill the memory. Counting then starts again.
    /// </summary>
    private const int MostCounted = 4096, LongestName = 256;

    private readonly OrderedDictionary<string, int> _counts = new(StringComparer.Ordinal);

    /// <summary>Whether some name has recurred often enough.</summary>
    public bool AreDue { get; private set; }

    /// <summary>Counts a record that has a value under this name.</summary>
    public void Count(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (_counts.Count == MostCounted && !_counts.ContainsKey(name))
        {
            if (AreDue)
            {
                return;
            }

            _counts.Clear();
        }

        if (name.Length is > 0 and <= LongestName)
        {
            AreDue |= (_counts[name] = _counts.GetValueOrDefault(name) + 1) >= RecordsToJoin;
        }
    }

    /// <summary>The names that are due, as far as the limit on features leaves room beside these.</summary>
    public string[] Take(IReadOnlyList<string> features)
    {
        ArgumentNullException.ThrowIfNull(features);
        string[] due = [.. _counts.Where(name => name.Value >= RecordsToJoin).Select(name => name.Key)];
        Array.ForEach(due, name => _counts.Remove(name));
        AreDue = false;
        return [.. due.Except(features).Take(SolverOptions.MostFeatures - features.Count)];
    }
}
