using GrassFusion.Completion;
using GrassFusion.Kinds;
using static GrassFusion.Tuning.KindTuning.Unmapper;

namespace GrassFusion.Assignment;

/// <summary>Takes answers from the model's scale back to the user's units. It serves one caller at a time.</summary>
internal sealed class Unmapper(FeatureScaling scaling)
{
    private readonly FeatureForms _forms = scaling.Forms;

    /// <summary>With hindsight: each counter's gaps since its last reading, to be tied to its next.</summary>
    private readonly Dictionary<(ulong Unit, int Feature), List<OpenGap>> _open = [];

    /// <summary>Whether records that are already unmapped may still change, until <see cref="Close"/>.</summary>
    public bool HasHindsight { get; init; }

    public void Close() => _open.Clear();

    /// <summary>Each record must come once, and a unit's in their order.</summary>
    public void Unmap(AnswerTable table, int index, UnitReadings readings)
    {
        Span<double> record = table.Record(index), filled = table.FilledRecord(index);
        Span<double> deviations = table.WorkingDeviationsOf(index);
        if (_forms.HasCounters)
        {
            AddUpSteps(table, index, readings);
        }

        foreach (int j in _forms.Mapped)
        {
            if (table.IsExplained && _forms[j].Transform is not CounterTransform)
            {
                table.ExplainedOf(index)[j] = _forms.Unmap(j, table.ExplainedOf(index)[j]);
            }

            (filled[j], deviations[j]) = double.IsFinite(record[j]) ? (record[j], 0) : _forms[j].Transform switch
            {
                LogTransform log => log.Unmap(filled[j], deviations[j], scaling.Ceilings[j]),
                AngleTransform angle => (angle.Unmap(filled[j]), deviations[j]),
                _ => (filled[j], deviations[j]),
            };
        }
    }

    /// <summary>A bridge: the gaps share the miss at its far end in proportion to their doubt.</summary>
    private static void Tie(
        List<OpenGap> gaps, int feature, double reading, double total, double variance, bool hasStart)
    {
        foreach (var (table, index, ownTotal, ownVariance) in gaps)
        {
            double share = hasStart ? ownVariance / variance : 1, left = variance - ownVariance;
            double tied = ownTotal + (share * (reading - total));
            table.FilledRecord(index)[feature] = reading >= gaps[0].Start
                ? Math.Clamp(tied, gaps[0].Start, reading)
                : tied;
            table.WorkingDeviationsOf(index)[feature] = Math.Sqrt(share * left);
        }
    }

    private void AddUpSteps(AnswerTable table, int index, UnitReadings readings)
    {
        Span<double> filled = table.FilledRecord(index), deviations = table.WorkingDeviationsOf(index);
        var (unit, time) = table.Stamps[index];
        (double elapsed, readings.UnmappedAt) = (time - readings.UnmappedAt, time);
        for (int place = 0; place < _forms.Followed.Length; place++)
        {
            int j = _forms.Followed[place];
            if (_forms[j].Transform is not CounterTransform counter)
            {
                continue;
            }

            // Before a unit's first reading its total is unknown, and only hindsight can use the sum of its steps.
            List<OpenGap>? open = HasHindsight ? _open.GetValueOrDefault((unit, j)) : null;
            bool hasStart = !double.IsNaN(readings.Total(place));
            var (before, doubt) = hasStart ? (readings.Total(place), readings.TotalVariance(place))
                : open is [.., var last] ? (last.Total, last.Variance) : (0, 0);
            var (step, spread) = double.IsNaN(filled[j]) ? (counter.Step, counter.Spread) : (filled[j], deviations[j]);
            (step, spread) = (step * counter.Intervals(elapsed), spread * counter.Intervals(elapsed));
            double total = before + step, reading = table.Record(index)[j];
            double variance = doubt + (spread * (spread + (2 * StepCorrelation * Math.Sqrt(doubt)))) + double.Epsilon;
            if (table.IsExplained)
            {
                Span<double> expected = table.ExplainedOf(index);
                double usual = double.IsNaN(expected[j]) ? step : expected[j] * counter.Intervals(elapsed);
                expected[j] = hasStart ? before + usual : double.NaN;
            }

            if (_forms[j].IsReading(reading))
            {
                if (open is not null && _open.Remove((unit, j))
                    && !(hasStart && CounterTransform.IsReset(before, reading)))
                {
                    Tie(open, j, reading, total, variance, hasStart);
                }

                (readings.Total(place), readings.TotalVariance(place)) = (reading, 0);
                continue;
            }

            (filled[j], deviations[j]) = hasStart ? (total, Math.Sqrt(variance)) : (double.NaN, double.NaN);
            (readings.Total(place), readings.TotalVariance(place)) = (filled[j], variance);
            if (HasHindsight && !double.IsFinite(reading))
            {
                (open ?? (_open[(unit, j)] = []))
                    .Add(new(table, index, total, variance) { Start = hasStart ? before : 0 });
            }
        }
    }

    private readonly record struct OpenGap(AnswerTable Table, int Index, double Total, double Variance)
    {
        /// <summary>The total before it, below which no fill goes.</summary>
        public double Start { get; init; }
    }
}
