using GrassFusion.Alarms;
using GrassFusion.Assignment;

namespace GrassFusion.Stages;

/// <summary>
/// Completes a record's verdict on the model's scale: its suspects, moved constants and expected values.
/// </summary>
internal sealed class DiagnoseStage(SubspaceModel model, AlarmSettings settings)
{
    private readonly ConstantFeatureAlarm? _constants = ConstantFeatureAlarm.Of(model);
    private FaultIsolator? _isolator;
    private Explainer? _explainer;
    private Assigner? _assigner;

    public void Diagnose(RecordBatch batch, int index)
    {
        if (_constants is not null || settings.Explains || batch.Placements[index].Status == RecordStatus.Outlier)
        {
            Complete(batch, index);
        }
    }

    private void Complete(RecordBatch batch, int index)
    {
        ref var placement = ref batch.Placements[index];
        Span<double> record = batch.Table.MappedRecord(index), filled = batch.FilledRecord(index),
            expected = batch.ExplainedOf(index);
        if (!model.IsOrdered && placement.Status == RecordStatus.Outlier)
        {
            var suspects = (_isolator ??= new(model)).Of(record);
            placement = placement with { Suspects = model.IsFormatOne ? suspects.For(Fault.Misfit) : suspects };
            RefillWithoutBrokenSensors(batch, index);
        }

        if (!model.IsOrdered && settings.Explains && model.Pieces.Count > 0)
        {
            (_explainer ??= new(model)).Explain(record, placement, expected);
        }

        // A broken sensor was taken for a gap, so its fill is what it should have read.
        for (var rank = 0; rank < placement.Suspects.Broken; rank++)
        {
            var feature = placement.Suspects[rank];
            if (settings.Explains)
            {
                expected[feature] = filled[feature];
            }

            filled[feature] = record[feature];
            if (batch.Table.WorkingDeviationsOf(index) is [_, ..] deviations)
            {
                deviations[feature] = 0;
            }
        }

        for (var feature = 0; settings.Explains && feature < record.Length; feature++)
        {
            expected[feature] = double.IsFinite(record[feature]) ? expected[feature] : filled[feature];
        }

        placement = _constants?.Judge(placement, record) ?? placement;
    }

    private void RefillWithoutBrokenSensors(RecordBatch batch, int index)
    {
        ref var placement = ref batch.Placements[index];
        if (placement.Suspects.Broken > 0)
        {
            var (trusted, rest) = (batch.Table.MappedRecord(index).ToArray(), new Placement[1]);
            placement.Suspects.Hide(trusted);
            (_assigner ??= new(model))
                .Assign(trusted, rest, batch.FilledRecord(index), batch.Table.WorkingDeviationsOf(index));
            placement = placement.PlacedAs(rest[0]);
        }
    }
}
