using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Hints at marks for a gap that come only after the sampled rows, as when a sensor fails.</summary>
internal sealed class SentinelWatch
{
    // Marks repeat, so the outliers and one record in this many show them. A prime keeps out of step with schedules.
    private const int Stride = 7;

    // A column with more different far values than this has moved, and has no marks.
    private const int MostFarValues = 4;

    private readonly Notes _notes;
    private readonly Watched[] _features;
    private int _hints;

    public SentinelWatch(TableLayout layout, Notes notes)
    {
        _notes = notes;
        _features = new Watched[layout.Features.Count];
        foreach (Column column in layout.Columns.Where(column => column.Feature != Column.None))
        {
            _features[column.Feature] = new Watched(column);
        }
    }

    /// <summary>Takes the answered batches in order.</summary>
    public void Add(TableBatch batch)
    {
        for (int row = 0; row < batch.Count && _hints < SentinelHints.MostHints; row++)
        {
            RecordStatus status = batch.Records.Placements[row].Status;
            bool isDue = status == RecordStatus.Outlier || (batch.Records.FirstNumber + row) % Stride == 0;
            ReadOnlySpan<double> record = isDue && status != RecordStatus.Rejected ? batch.Records.Record(row) : [];
            for (int feature = 0; feature < record.Length; feature++)
            {
                var (watched, value) = (_features[feature], record[feature]);
                if ((value < watched.Least || value > watched.Most) && watched.ProvesSentinel(value))
                {
                    _hints++;
                    SentinelHints.Give(value, [watched.Column.Name], _notes);
                }
            }
        }
    }

    private sealed class Watched(Column column)
    {
        private Dictionary<double, int>? _repeats;

        public Column Column => column;

        public double Least { get; private set; } = column.Sampled?.Least ?? double.PositiveInfinity;

        public double Most { get; private set; } = column.Sampled?.Most ?? double.NegativeInfinity;

        /// <summary>Takes a value outside the range so far, and says whether it has just proved to be a mark.</summary>
        public bool ProvesSentinel(double value)
        {
            // The range follows a drift. Where the sample showed few values, only the usual marks are told from it.
            bool mayBeMark = Sentinels.Contains(value)
                || (column.Sampled is not null && !(_repeats?.Count > MostFarValues));
            if (!mayBeMark || !ValueRange.IsFar(value, Least, Most))
            {
                (Least, Most) = (Math.Min(Least, value), Math.Max(Most, value));
                return false;
            }

            _repeats ??= [];
            _repeats[value] = _repeats.GetValueOrDefault(value) + 1;
            return _repeats[value] == Extremes.TellingRepeats && !column.Marks.Contains(value);
        }
    }
}
