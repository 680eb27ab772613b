using GrassFusion.Alarms;
using GrassFusion.Assignment;
using static GrassFusion.Tuning.AlarmTuning.Diagnosis;

namespace GrassFusion.Temporal;

/// <summary>Decides whether a record of an ordered stream fits, and what is to blame if it does not.</summary>
internal sealed class Diagnosis
{
    private readonly SubspaceModel _model;
    private readonly FeatureScale[] _scales;
    private readonly bool _isFrozen;
    private readonly BaselineMonitor? _monitor;
    private readonly double[] _trusted;
    private readonly Placement[] _refitted = new Placement[1];
    private FaultIsolator? _isolator;
    private Assigner? _assigner;

    public Diagnosis(SubspaceModel model, AlarmSettings settings)
    {
        (_model, _scales, _isFrozen, _trusted) =
            (model, model.Time!.Scales, settings.IsFrozen, new double[model.Features.Count]);
        _monitor = _isFrozen && model.Time.Baseline is { } baseline ? new(model, baseline, settings.Rate) : null;
    }

    /// <summary>
    /// The verdict before the forecast has had its say. A broken sensor's record is projected again without it.
    /// </summary>
    /// <param name="table">Holds the record.</param>
    /// <param name="index">Its place.</param>
    /// <param name="past">Its unit's, which has yet to take it.</param>
    /// <param name="steps">Since the unit's last record.</param>
    /// <param name="trusted">The mapped record without its broken sensors.</param>
    public Placement Screen(AnswerTable table, int index, UnitPast past, double steps, out ReadOnlySpan<double> trusted)
    {
        ReadOnlySpan<double> record = trusted = table.MappedRecord(index);
        Placement placement = table.Projected[index];
        if (_monitor is not null)
        {
            ControlCharts? charts = past.Charts;
            placement = _monitor.Judge(placement, record, ref charts, steps);
            past.Charts = charts;
        }

        if (placement.Status == RecordStatus.Outlier
            && (_isFrozen || past.Threshold.IsJump(placement.OutlierScore, _model.OutlierThreshold)))
        {
            _isolator ??= new(_monitor?.Tolerant ?? _model);
            placement = placement with { Suspects = _isolator.Of(record, placement.Suspects) };
        }
        else if (placement.HasCluster
            && Leaps(record, past.Features, steps) is ({ Count: > 0 and < Suspects.Most } leapt, var excess))
        {
            double score = Math.Max(placement.OutlierScore, _model.OutlierThreshold * excess);
            Suspects broken = leapt.For(Fault.BrokenSensor);
            placement = placement with { Status = RecordStatus.Outlier, OutlierScore = score, Suspects = broken };
        }

        if (placement.Suspects.Broken == 0)
        {
            return placement;
        }

        record.CopyTo(_trusted);
        placement.Suspects.Hide(_trusted);
        trusted = _trusted;
        (_assigner ??= new(_model, fitsObserved: true))
            .Assign(_trusted, _refitted, table.ExpectedOf(index), table.ExpectedDeviationsOf(index));
        return placement.PlacedAs(_refitted[0]);
    }

    /// <summary>An outlier to the subspaces fits after all if its unit got there by ordinary steps.</summary>
    public Placement Conclude(Placement screened, UnitPast past, bool wasForeseen)
    {
        if (_isFrozen || !screened.HasCluster || screened.Suspects.Broken > 0)
        {
            return screened;
        }

        AdaptiveThreshold threshold = past.Threshold;
        double score = threshold.Judge(screened.OutlierScore, _model.OutlierThreshold, wasForeseen);
        past.Threshold = threshold;
        return threshold.IsOut
            ? screened with { Status = RecordStatus.Outlier, OutlierScore = score }
            : screened with { Status = RecordStatus.Assigned, OutlierScore = score, Suspects = default };
    }

    /// <summary>
    /// The values that are ordinary in themselves but not after the last, and by what factor the worst is not.
    /// </summary>
    private (Suspects Leapt, double Excess) Leaps(
        ReadOnlySpan<double> record, ReadOnlySpan<FeaturePast> features, double steps)
    {
        (Suspects leapt, double largest) = (default, 1);
        for (int j = 0; j < record.Length; j++)
        {
            ref readonly FeatureScale scale = ref _scales[j];
            double step = Math.Abs(((record[j] - scale.Centre) * scale.InverseSpread) - features[j].Value.Value);
            if (step > scale.Leap && features[j].Value.Age + steps is var age and <= LongestLeapAge
                && step / (scale.Leap * Math.Sqrt(Math.Max(age, 1))) is var excess and > 1 and < double.MaxValue)
            {
                (leapt, largest) = leapt.AndByScore(j, excess, largest);
            }
        }

        return (leapt, largest);
    }
}
