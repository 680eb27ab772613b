namespace GrassFusion.Cli.Pipeline;

/// <summary>Watches which way a table's times run within each unit.</summary>
internal sealed class TimeDirection
{
    /// <summary>These many units tell as much as all would.</summary>
    private const int MostUnits = 1024;

    private readonly Dictionary<ulong, double> _last = [];
    private long _rises;
    private long _falls;

    /// <summary>Shuffled rows fall half the time, and are not meant.</summary>
    public bool IsNewestFirst => _falls > 4 * (_rises + 1);

    public void Add(Stamp stamp)
    {
        if (double.IsNaN(stamp.Time))
        {
            return;
        }

        if (_last.TryGetValue(stamp.Unit, out double last))
        {
            (_rises, _falls) = (_rises + (stamp.Time > last ? 1 : 0), _falls + (stamp.Time < last ? 1 : 0));
            _last[stamp.Unit] = stamp.Time;
        }
        else if (_last.Count < MostUnits)
        {
            _last[stamp.Unit] = stamp.Time;
        }
    }
}
