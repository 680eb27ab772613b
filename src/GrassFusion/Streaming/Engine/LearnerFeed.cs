using GrassFusion.Assignment;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Engine;

/// <summary>Shows answered records to the learner, as far as they are to be learnt from.</summary>
/// <param name="learner">The learner.</param>
/// <param name="pipeline">Has answered them.</param>
/// <param name="reviser">Marks the outliers.</param>
/// <param name="fittedElsewhere">See <see cref="EngineSetup.FittedElsewhere"/>.</param>
internal sealed class LearnerFeed(
    Learner learner, RecordPipeline pipeline, Reviser reviser, Func<RecordBatch, int, bool>? fittedElsewhere)
{
    public void Show(RecordBatch batch, int index)
    {
        Span<double> record = batch.Record(index), mapped = batch.Table.MappedRecord(index);
        var (stamp, suspects) = (batch.Stamps[index], batch.Placements[index].Suspects);
        var placement = ForLearning(batch, index);
        learner.Faults.Observe(stamp.Unit, suspects, mapped);
        if (suspects.Broken > 0)
        {
            suspects.Hide(record = record.ToArray());
            suspects.Hide(mapped = mapped.ToArray());
        }

        ShowInOrder(stamp, record);
        learner.Observe(
            record, mapped, placement, placement.Status == RecordStatus.Outlier ? reviser.Mark(batch, index) : null);
    }

    /// <summary>A sample has no neighbours in it, and so teaches nothing about time.</summary>
    public void ShowInOrder(Stamp stamp, ReadOnlySpan<double> record)
    {
        if (fittedElsewhere is null)
        {
            learner.ObserveInOrder(stamp, record);
        }
    }

    /// <summary>For records that the learner has seen already, or is not to count.</summary>
    public void QueueOutliers(RecordBatch batch, int start, int end)
    {
        for (var index = start; index < end; index++)
        {
            if (batch.Placements[index] is { Status: RecordStatus.Outlier, Suspects.Fault: Fault.Misfit } placement)
            {
                learner.ObserveOutlier(batch.Record(index), placement, reviser.Mark(batch, index));
            }
        }
    }

    /// <summary>
    /// An outlier that is no sign of a new regime counts as a member. One that drifted off its subspace has a score
    /// which says that the subspace lags.
    /// </summary>
    private Placement ForLearning(RecordBatch batch, int index)
    {
        var answer = batch.Placements[index];
        if (answer.Suspects.Fault != Fault.Misfit)
        {
            return answer with { Status = RecordStatus.Assigned, OutlierScore = 0 };
        }

        if (!pipeline.IsOrdered)
        {
            return answer;
        }

        var projected = batch.Table.Projected[index];
        var fits = fittedElsewhere?.Invoke(batch, index) ?? answer.Status == RecordStatus.Assigned;
        return projected.Status == RecordStatus.Outlier && fits
            ? projected with { Status = RecordStatus.Assigned, OutlierScore = pipeline.Model!.OutlierThreshold }
            : projected;
    }
}
