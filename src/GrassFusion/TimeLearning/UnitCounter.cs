namespace GrassFusion.TimeLearning;

/// <summary>
/// Estimates how many units a stream has had, from the smallest of their hashes: a k-minimum-values sketch (Bar-Yossef
/// and others, "Counting distinct elements in a data stream", 2002).
/// </summary>
internal sealed class UnitCounter
{
    /// <summary>Good to about a quarter, which tells a fleet from a few machines.</summary>
    private const int Kept = 16;

    /// <summary>The upper halves of the hashes, rising. The lower halves differ between runs of one unit.</summary>
    public uint[] Smallest { get; } = [.. Enumerable.Repeat(uint.MaxValue, Kept)];

    public double Count => Smallest[^1] == uint.MaxValue
        ? Array.IndexOf(Smallest, uint.MaxValue)
        : (Kept - 1) * (double)uint.MaxValue / Math.Max(Smallest[^1], 1);

    public void Add(ulong unit)
    {
        uint hash = (uint)(unit >> 32);
        if (hash != Smallest[0] && hash < Smallest[^1] && !Smallest.AsSpan().Contains(hash))
        {
            Smallest[^1] = hash;
            Array.Sort(Smallest);
        }
    }
}
