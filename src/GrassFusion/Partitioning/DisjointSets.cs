namespace GrassFusion.Partitioning;

/// <summary>Union–find over a few things.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _parents = [.. Enumerable.Range(0, count)];

    /// <summary>Numbers the distinct labels from zero, in the order of their first appearance.</summary>
    public static int[] Renumber(IEnumerable<int> labels)
    {
        var numbers = new Dictionary<int, int>();
        return [.. labels.Select(label => numbers.TryAdd(label, numbers.Count) ? numbers.Count - 1 : numbers[label])];
    }

    public void Join(int one, int other) => _parents[Root(one)] = Root(other);

    /// <summary>Each thing's set, numbered from zero.</summary>
    public int[] Labels() => Renumber(Enumerable.Range(0, count).Select(Root));

    private int Root(int thing) => _parents[thing] == thing ? thing : _parents[thing] = Root(_parents[thing]);
}
