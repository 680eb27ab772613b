using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kinds;

namespace GrassFusion.Stages;

/// <summary>Takes records to a model's scale before it sees them, and its answers back.</summary>
internal sealed class TransformStage(FeatureScaling scaling)
{
    private readonly FeatureForms _forms = scaling.Forms;
    private readonly Unmapper _unmapper = new(scaling);
    private readonly Unmapper _withHindsight = new(scaling) { HasHindsight = true };

    public void Map(RecordBatch batch, int start, int end, UnitMemory? units)
    {
        for (var index = start; index < end; index++)
        {
            var (unit, time) = batch.Stamps[index];
            var isFollowed = units is not null && _forms.Followed.Length > 0 && !batch.IsRejected(index);
            var mapped = batch.Table.MappedRecord(index);
            batch.Record(index).CopyTo(mapped);
            _forms.Map(mapped, time, isFollowed ? _forms.Open(ref units!.RecallReadings(unit)) : default);
        }
    }

    public void Unmap(RecordBatch batch, int index, UnitMemory? units) => Unmap(_unmapper, batch, index, units);

    /// <summary>Ties each counter's fills to its next reading too, where that is among these records.</summary>
    public void Unmap(IEnumerable<BatchPart> parts, UnitMemory? units)
    {
        foreach (var (batch, start, end) in parts)
        {
            for (var index = start; index < end; index++)
            {
                Unmap(units is null ? _unmapper : _withHindsight, batch, index, units);
            }
        }

        _withHindsight.Close();
    }

    private void Unmap(Unmapper unmapper, RecordBatch batch, int index, UnitMemory? units)
    {
        if (!batch.IsRejected(index))
        {
            var readings = _forms.Followed.Length > 0 ? units?.PeekReadings(batch.Stamps[index].Unit) : null;
            unmapper.Unmap(batch.Table, index, _forms.HasCounters ? _forms.Open(ref readings) : default);
        }
    }
}
