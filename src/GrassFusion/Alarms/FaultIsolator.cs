using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.AlarmTuning.FaultIsolator;

namespace GrassFusion.Alarms;

/// <summary>
/// Names an outlier's suspects by hiding its worst values until it fits (Alcala and Qin, "Reconstruction-based
/// contribution for process monitoring", 2009). It serves one caller at a time.
/// </summary>
internal sealed class FaultIsolator(SubspaceModel model)
{
    private readonly RecordBlock _block = new(model);
    private readonly LeaveOneOut _others = new(model);
    private readonly double[] _left = new double[model.Features.Count];

    /// <param name="record">Its mapped values.</param>
    /// <param name="known">Features that are suspect for reasons of their own.</param>
    public Suspects Of(ReadOnlySpan<double> record, Suspects known = default)
    {
        record.CopyTo(_left);
        known.For(Fault.BrokenSensor).Hide(_left);
        for (Suspects suspects = known; ; suspects = suspects.And(_others.Worst))
        {
            _block.Project(_left, 1);
            var (piece, observed) = (_block.Likeliest(0), _block.Observed(0));
            _others.Run(_block, 0, piece);
            if (suspects.Count > 0 && observed > 0
                && model.Tail.OutlierScore(_block.Misfit(piece, 0), observed) <= model.OutlierThreshold)
            {
                bool hasWitnesses = observed + 1 >= model.Pieces[piece].ValuesNeeded + AlarmTuning.Spikes.SpareValues;
                return hasWitnesses && AreBroken(suspects, record, model.Pieces[piece].Subspace)
                    ? suspects.For(Fault.BrokenSensor)
                    : suspects;
            }

            if (_others.Worst < 0 || suspects.Count == Suspects.Most
                || (suspects.Count > 0 && Math.Abs(_others.Scores[_others.Worst]) < SuspectDeviations))
            {
                return suspects;
            }

            _others.Run(_block, 0, LikeliestWithoutItsWorst());
            _left[_others.Worst] = double.NaN;
        }
    }

    /// <summary>
    /// A gross value can make a wrong piece the likeliest, in which other values would take the blame.
    /// </summary>
    private int LikeliestWithoutItsWorst() => Enumerable.Range(0, model.Pieces.Count)
        .OrderByDescending(piece => _block.Score(piece, 0)).Take(MostPiecesTried).MaxBy(piece =>
        {
            _others.Run(_block, 0, piece);
            var (misfit, observed) = (_block.Misfit(piece, 0), _block.Observed(0));
            double left = Math.Max(misfit - Math.Pow(_others.Scores[_others.Worst], 2), 0);
            return _block.Score(piece, 0) + model.Tail.LogDensity(left, 0, observed)
                - model.Tail.LogDensity(misfit, 0, observed);
        });

    private bool AreBroken(Suspects suspects, ReadOnlySpan<double> record, Subspace subspace)
    {
        bool areBroken = suspects.Count <= AlarmTuning.Spikes.MostPerRecord;
        for (int rank = 0; rank < suspects.Count && areBroken; rank++)
        {
            int j = suspects[rank];
            double miss = ((record[j] - model.Scaling.Centres[j]) / model.Scaling.Scales[j]) - _others.Means[j],
                signal = 0;
            for (int a = 0; a < subspace.Rank; a++)
            {
                signal += subspace.Loadings[a, j] * subspace.Loadings[a, j];
            }

            areBroken = miss * miss > BrokenDeviations * BrokenDeviations * _others.Variances[j]
                && _others.Variances[j] < MostUnexplainedShare * signal;
        }

        return areBroken;
    }
}
