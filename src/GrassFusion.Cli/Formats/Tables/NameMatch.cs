namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Pairs the columns of two headers by name.</summary>
internal static class NameMatch
{
    /// <summary>
    /// For each wanted name its place among the given ones, or -1. The same case comes first, then any case. Repeats of
    /// a name pair up in their order.
    /// </summary>
    public static int[] Places(IReadOnlyList<string> wanted, IReadOnlyList<string> given)
    {
        int[] places = [.. Enumerable.Repeat(-1, wanted.Count)];
        bool[] isTaken = new bool[given.Count];
        foreach (var comparer in (StringComparer[])[StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase])
        {
            Dictionary<string, Queue<int>> open = Enumerable.Range(0, given.Count)
                .Where(place => !isTaken[place])
                .GroupBy(place => given[place].Trim(), comparer)
                .ToDictionary(group => group.Key, group => new Queue<int>(group), comparer);
            for (int i = 0; i < places.Length; i++)
            {
                if (places[i] < 0 && open.GetValueOrDefault(wanted[i].Trim())?.TryDequeue(out int place) == true)
                {
                    (places[i], isTaken[place]) = (place, true);
                }
            }
        }

        return places;
    }
}
