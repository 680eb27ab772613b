using GrassFusion.TimeLearning;

namespace GrassFusion.Kafka.Feedback;

/// <summary>
/// Chooses the records from which the learner learns time. A fair sample of a fast stream has no neighbours in it, so
/// this follows some units, chosen by their hashes, record by record.
/// </summary>
/// <param name="budget">The most records in one window of time.</param>
internal sealed class RunSampler(int budget)
{
    /// <summary>Fewer units than this are not thinned further. Their runs are cut short instead.</summary>
    private const int FewUnits = 16;

    private readonly HashSet<ulong> _units = [];
    private int _thinning;
    private long _followed;
    private long _seen;

    /// <summary>Changes after records of followed units were left out.</summary>
    public uint Run { get; private set; }

    public bool Takes(ulong unit)
    {
        _seen++;
        if (!History.Keeps(unit, _thinning))
        {
            return false;
        }

        if (_units.Count <= FewUnits)
        {
            _units.Add(unit);
        }

        return ++_followed <= budget;
    }

    public void EndWindow()
    {
        Run += _followed > budget ? 1u : 0;
        if (_followed > budget && _units.Count > FewUnits)
        {
            _thinning = Math.Min(_thinning + 1, History.MostThinning);
        }
        else if (_thinning > 0 && _seen > 0 && 4 * _followed < budget)
        {
            _thinning--;
        }

        _units.Clear();
        (_followed, _seen) = (0, 0);
    }
}
