using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>The few least and greatest values of a column, among which its marks for a gap would be.</summary>
internal sealed class Extremes
{
    /// <summary>Fewer equal values far from the rest may be chance.</summary>
    public const int TellingRepeats = 3;

    // A logger may have two marks at one end, and the rest must show more values than a switch has.
    private const int MostMarks = 2, Kept = 4;

    // The least values, and the negatives of the greatest, each in rising order.
    private readonly End _low = new(), _high = new();
    private (ValueRange Usual, double[] Marks)? _found;

    /// <summary>The range without the marks. It runs backwards if there is no number.</summary>
    public ValueRange Usual => (_found ??= Find()).Usual;

    /// <summary>The same, if the column has more than a few values.</summary>
    public ValueRange? Varied => IsVaried ? Usual : null;

    /// <summary>The values that look like marks for a gap.</summary>
    public double[] Marks => (_found ??= Find()).Marks;

    private bool IsVaried => _low.Count == Kept && _low.Values[Kept - 1] < -_high.Values[Kept - 1];

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            _low.Add(value);
            _high.Add(-value);
        }
    }

    /// <summary>Peels as many marks off the two ends as lie far from what is left.</summary>
    private (ValueRange, double[]) Find()
    {
        if (_low.Count <= 1)
        {
            double only = _low.Count == 0 ? double.NaN : _low.Values[0];
            bool isMark = Sentinels.MayContain(only) && _low.Repeats[0] >= TellingRepeats;
            return (_low.Count == 0 ? new(double.PositiveInfinity, double.NegativeInfinity) : new(only, only),
                isMark ? [only] : []);
        }

        var (lows, highs) = (0, 0);
        for (int low = 0; low <= Math.Min(MostMarks, _low.Count - 1); low++)
        {
            for (int high = 0; high <= Math.Min(MostMarks, _high.Count - 1); high++)
            {
                var (least, most) = (_low.Values[low], -_high.Values[high]);
                if (low + high > lows + highs && least <= most
                    && AreMarks(_low, low, sign: 1, least, most) && AreMarks(_high, high, sign: -1, least, most))
                {
                    (lows, highs) = (low, high);
                }
            }
        }

        return (
            new(_low.Values[lows], -_high.Values[highs]),
            [.. _low.Values[..lows], .. Array.ConvertAll(_high.Values[..highs], value => -value)]);
    }

    private bool AreMarks(End end, int count, int sign, double least, double most)
    {
        for (int i = 0; i < count; i++)
        {
            double value = sign * end.Values[i];
            bool isRepeated = end.Repeats[i] >= TellingRepeats && (IsVaried || Sentinels.MayContain(value));
            if (!(isRepeated || Sentinels.Contains(value)) || !ValueRange.IsFar(value, least, most))
            {
                return false;
            }
        }

        return true;
    }

    private sealed class End
    {
        public double[] Values { get; } = new double[Kept];

        public int[] Repeats { get; } = new int[Kept];

        public int Count { get; private set; }

        public void Add(double value)
        {
            int place = Count;
            while (place > 0 && value <= Values[place - 1])
            {
                place--;
            }

            if (place < Count && value == Values[place])
            {
                Repeats[place]++;
            }
            else if (place < Kept)
            {
                Array.Copy(Values, place, Values, place + 1, Kept - place - 1);
                Array.Copy(Repeats, place, Repeats, place + 1, Kept - place - 1);
                (Values[place], Repeats[place], Count) = (value, 1, Math.Min(Count + 1, Kept));
            }
        }
    }
}
