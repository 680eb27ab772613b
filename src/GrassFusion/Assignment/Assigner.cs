using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static GrassFusion.Tuning.AlarmTuning.Spikes;

namespace GrassFusion.Assignment;

/// <summary>
/// Answers records with a model, by the posterior of its mixture of Student t factor analysers. It owns scratch memory
/// and allocates none for a record, so each thread needs its own. A record's answer does not depend on the records
/// around it.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="fitsObserved">Whether observed cells too are replaced by what the model expects of them.</param>
internal sealed class Assigner(SubspaceModel model, bool fitsObserved = false)
{
    private readonly double[]? _allGaps = fitsObserved ? [.. model.Features.Select(_ => double.NaN)] : null;
    private readonly int _features = model.Features.Count;
    private readonly RecordBlock _block = new(model);
    private readonly Piece[] _pieces = [.. model.Pieces];
    private readonly int[] _owners = Array.ConvertAll(model.Owners, place => model.Clusters[place].Id);
    private readonly Responsibilities _posterior = new(model.Pieces.Count);
    private readonly Filler _filler = new(model);
    private PredictiveVariance? _variance;

    // For a second look at one outlier.
    private RecordBlock? _trimmedBlock;
    private double[]? _trimmed;
    private double[]? _residuals;

    /// <summary>Answers each record. Gaps are NaN, and an infinity counts as one.</summary>
    /// <param name="records">The records, one after another.</param>
    /// <param name="placements">One for each record.</param>
    /// <param name="filled">The records with their gaps filled. A cell about which nothing is known stays NaN.</param>
    /// <param name="deviations">
    /// Each cell's standard deviation, zero where it was observed; or empty, to skip them.
    /// </param>
    public void Assign(
        ReadOnlySpan<double> records, Span<Placement> placements, Span<double> filled, Span<double> deviations)
    {
        int m = _features;
        for (int start = 0; start < placements.Length; start += RecordBlock.Capacity)
        {
            int count = Math.Min(RecordBlock.Capacity, placements.Length - start);
            _block.Project(records.Slice(start * m, count * m), count);
            for (int i = 0, at = start * m; i < count; i++, at += m)
            {
                placements[start + i] = Answer(
                    i, records.Slice(at, m), filled.Slice(at, m),
                    deviations.IsEmpty ? default : deviations.Slice(at, m));
            }
        }
    }

    /// <summary>
    /// How far each observed value lies off the record's nearest subspace, in noise deviations. Gaps are NaN.
    /// </summary>
    public void Residuals(ReadOnlySpan<double> record, Span<double> residuals)
    {
        residuals[.._features].Fill(double.NaN);
        if (_pieces.Length > 0)
        {
            _block.Project(record, 1);
            _posterior.ShareOut(_block, 0);
            _block.Residuals(_posterior.Best, 0, residuals);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Placement Answer(int index, ReadOnlySpan<double> record, Span<double> filled, Span<double> deviations)
    {
        if (_pieces.Length == 0 || (_block.Observed(index) == 0 && !HasKnownValue(record)))
        {
            Filler.LeaveEmpty(record, filled, deviations);
            return Placement.Insufficient;
        }

        Placement placement = Place(_block, index);
        if (placement.Status == RecordStatus.Outlier)
        {
            if (WithoutSpikes(index, record) is { } trimmed)
            {
                Fill(_trimmedBlock!, 0, record, filled, deviations);
                return placement.PlacedAs(trimmed);
            }

            if (TrimWild(record))
            {
                _posterior.ShareOut(_trimmedBlock!, 0);
                Fill(_trimmedBlock!, 0, record, filled, deviations);
                return placement;
            }

            _posterior.ShareOut(_block, index);
        }

        Fill(_block, index, record, filled, deviations);
        return placement;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(
        RecordBlock block, int index, ReadOnlySpan<double> record, Span<double> filled, Span<double> deviations)
    {
        _filler.Fill(block, index, _posterior, _allGaps ?? record, filled);
        if (!deviations.IsEmpty)
        {
            (_variance ??= new PredictiveVariance(model))
                .Deviations(block, index, _posterior, _filler.Mean, record, deviations);
        }
    }

    /// <summary>Shares a projected record out, and judges it by its likeliest piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Placement Place(RecordBlock block, int index)
    {
        _posterior.ShareOut(block, index);
        Piece piece = _pieces[_posterior.Best];
        int observed = block.Observed(index);
        if (observed < piece.ValuesNeeded)
        {
            return Placement.Insufficient;
        }

        double score = observed == 0 ? 0 : model.Tail.OutlierScore(block.Misfit(_posterior.Best, index), observed);
        var (cluster, confidence) = _posterior.Count == 1 ? (_owners[_posterior.Best], 1) : LikeliestCluster();
        RecordStatus status = score > model.OutlierThreshold ? RecordStatus.Outlier : RecordStatus.Assigned;
        return new Placement(cluster, status, confidence, score) { Piece = piece.Id };
    }

    /// <summary>A cluster's probability is the sum of its pieces'.</summary>
    private (int Cluster, double Probability) LikeliestCluster()
    {
        (int Cluster, double Probability) best = default;
        for (int i = 0; i < _posterior.Count; i++)
        {
            var (cluster, sum) = (_owners[_posterior[i].Piece], 0.0);
            for (int other = i; other < _posterior.Count; other++)
            {
                sum += _owners[_posterior[other].Piece] == cluster ? _posterior[other].Probability : 0;
            }

            best = sum > best.Probability ? (cluster, Math.Min(sum, 1)) : best;
        }

        return best;
    }

    /// <summary>
    /// The answer for an outlier without its worst values, if that makes it fit. It stays an outlier, but a spike
    /// then decides neither its cluster nor its fills.
    /// </summary>
    private Placement? WithoutSpikes(int index, ReadOnlySpan<double> record)
    {
        _residuals ??= new double[_features];
        RecordBlock block = _block;
        if (TrimWild(record))
        {
            (block, index) = (_trimmedBlock, 0);
            if (Place(block, 0) is { Status: RecordStatus.Assigned } tame)
            {
                return tame;
            }
        }

        for (int dropped = 0; dropped < MostPerRecord; dropped++)
        {
            _trimmed[block.Residuals(_posterior.Best, index, _residuals)] = double.NaN;
            (block, index) = (_trimmedBlock, 0);
            block.Project(_trimmed, 1);
            Placement placement = Place(block, 0);
            if (block.Observed(0) + 1 < _pieces[_posterior.Best].ValuesNeeded + SpareValues)
            {
                break;
            }

            if (placement.Status == RecordStatus.Assigned)
            {
                return placement;
            }
        }

        return null;
    }

    /// <summary>
    /// Copies a record without its wild values, and projects it if they were some but not most of them.
    /// </summary>
    [MemberNotNull(nameof(_trimmed), nameof(_trimmedBlock))]
    private bool TrimWild(ReadOnlySpan<double> record)
    {
        _trimmedBlock ??= new RecordBlock(model);
        _trimmed ??= new double[_features];
        var (scaling, wild, tame) = (model.Scaling, 0, 0);
        for (int j = 0; j < record.Length; j++)
        {
            double distance = scaling.IsModelled(j)
                ? Math.Abs(record[j] - scaling.Centres[j]) / scaling.Scales[j]
                : double.NaN;
            _trimmed[j] = distance > Wild ? double.NaN : record[j];
            (wild, tame) = (wild + (distance > Wild ? 1 : 0), tame + (distance <= Wild ? 1 : 0));
        }

        if (wild == 0 || wild >= tame || model.IsFormatOne)
        {
            record.CopyTo(_trimmed);
            return false;
        }

        _trimmedBlock.Project(_trimmed, 1);
        return true;
    }

    private bool HasKnownValue(ReadOnlySpan<double> record)
    {
        for (int j = 0; j < record.Length; j++)
        {
            if (double.IsFinite(record[j]) && !double.IsNaN(model.Scaling.Centres[j]))
            {
                return true;
            }
        }

        return false;
    }
}
