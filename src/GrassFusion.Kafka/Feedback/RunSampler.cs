namespace GrassFusion.Kafka.Feedback;

/// <summary>
/// Chooses the records from which the learner learns time. A fair sample of a fast stream has no neighbours in it, so
/// this follows some units, chosen by their hashes, record by record.
/// </summary>
/// <param name="budget">The most records in one window of time.</param>
internal sealed class RunSampler(int budget)
{
    /// <summary>A fleet is not thinned below about this many units. Their runs are cut short instead.</summary>
    private const int FewUnits = 8;

    /// <summary>Enough to tell that a fleet can be thinned several hundredfold in one step.</summary>
    private const int MostCounted = 4096;

    /// <summary>
    /// More units are followed only after this many windows with room to spare. A fleet that reports in bursts
    /// would otherwise overrun the budget at each, and leave no run longer than one record.
    /// </summary>
    private const int CalmWindows = 64;

    /// <summary>One unit in 2^thinning is followed: those with the lowest keys, as the learner keeps them.</summary>
    private const int MostThinning = 24;

    private readonly HashSet<ulong> _units = [];
    private int _thinning;
    private long _followed;
    private (int Windows, long MostFollowed) _calm;

    /// <summary>Changes after records of followed units were left out.</summary>
    public uint Run { get; private set; }

    public bool Takes(ulong unit)
    {
        if (unit > ulong.MaxValue >> _thinning)
        {
            return false;
        }

        if (_units.Count < MostCounted)
        {
            _units.Add(unit);
        }

        return ++_followed <= budget;
    }

    public void EndWindow()
    {
        _calm = (_calm.Windows + 1, Math.Max(_calm.MostFollowed, _followed));
        if (_followed > budget)
        {
            var halvings = Math.Min(Halvings(_followed, budget) + 1, Halvings(_units.Count, FewUnits));
            (Run, _thinning, _calm) = (Run + 1, Math.Min(_thinning + halvings, MostThinning), default);
        }
        else if (_calm.Windows == CalmWindows)
        {
            (_thinning, _calm) = (Math.Max(0, _thinning - Halvings(budget / 2, _calm.MostFollowed)), default);
        }

        _units.Clear();
        _followed = 0;
    }

    /// <summary>How often a count can be halved without going below a floor.</summary>
    private static int Halvings(long count, long floor) => (int)long.Log2(count / Math.Max(floor, 1));
}
