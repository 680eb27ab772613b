namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Recovers one order of things from lists that each hold only some of them, as records do that leave out their gaps.
/// </summary>
internal sealed class KeyOrderFinder
{
    /// <summary>What stands before the first thing of a list.</summary>
    public const int None = -1;

    // Lists in one order repeat their pairs. Far more pairs than this mean that there is no order to find.
    private const int MostPairs = 1 << 22;

    private readonly HashSet<(int Before, int After)> _pairs = [];

    /// <summary>Notes that one thing came right before another. Things are numbered by first appearance.</summary>
    public void Add(int before, int after)
    {
        if (before != None && before != after && _pairs.Count < MostPairs)
        {
            _pairs.Add((before, after));
        }
    }

    /// <summary>
    /// The things in an order that keeps every pair, or by first appearance if there is no such order.
    /// </summary>
    public List<int> Find(int count)
    {
        var followers = _pairs.Where(pair => pair.Before < count && pair.After < count)
            .ToLookup(pair => pair.Before, pair => pair.After);
        int[] waitsFor = new int[count];
        foreach (int follower in followers.SelectMany(group => group))
        {
            waitsFor[follower]++;
        }

        var ready = new PriorityQueue<int, int>(
            Enumerable.Range(0, count).Where(thing => waitsFor[thing] == 0).Select(thing => (thing, thing)));
        var order = new List<int>(count);
        while (ready.TryDequeue(out int next, out _))
        {
            order.Add(next);
            foreach (int follower in followers[next])
            {
                if (--waitsFor[follower] == 0)
                {
                    ready.Enqueue(follower, follower);
                }
            }
        }

        return order.Count == count && _pairs.Count < MostPairs ? order : [.. Enumerable.Range(0, count)];
    }
}
