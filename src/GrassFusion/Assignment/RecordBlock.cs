using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Completion;
using GrassFusion.Kernels;

namespace GrassFusion.Assignment;

/// <summary>
/// A few records, projected on those subspaces of a model that could hold them. Taking one subspace at a time
/// over the whole block keeps that subspace's table in the nearest cache.
/// </summary>
internal sealed class RecordBlock
{
    /// <summary>
    /// Enough records to repay loading a table, and to fill the lanes when each subspace takes only its own.
    /// </summary>
    public const int Capacity = 64;

    /// <summary>A piece that trails the best by this many nats adds nothing that a result could show.</summary>
    public const double OutOfReach = 16;

    /// <summary>Fewer records do not repay setting up a screen.</summary>
    private const int LeastScreened = 16;

    /// <summary>
    /// Where pieces overlap, screening saves less than it costs. It is then tried again after this many blocks.
    /// </summary>
    private const int ScreenRest = 32;

    private readonly SubspaceModel _model;
    private readonly Piece[] _pieces;
    private readonly Projector _projector = new();
    private readonly int[] _starts = new int[Capacity + 1];
    private readonly int[] _features;
    private readonly double[] _values;
    private readonly double[] _observed = new double[Capacity];
    private readonly double[] _topScores = new double[Capacity];
    private readonly double[] _logShares;

    // A row for each piece and a column for each record. A pair that was ruled out holds its bounds.
    private readonly double[] _scores;
    private readonly double[] _misfits;

    /// <summary>For each piece and each record in turn: the coefficients, and then 1 for the offset.</summary>
    private readonly double[][] _coefficients;

    private readonly int[] _favourites = new int[Capacity];
    private readonly int[] _chosen = new int[Capacity];
    private ScoreBounds? _screen;
    private int _blocksToRest;

    public RecordBlock(SubspaceModel model)
    {
        (_model, _pieces) = (model, [.. model.Pieces]);
        _features = new int[Capacity * model.Features.Count];
        _values = new double[_features.Length];
        _scores = new double[_pieces.Length * Capacity];
        _misfits = new double[_scores.Length];
        (_logShares, _coefficients) = (new double[_pieces.Length], new double[_pieces.Length][]);
        for (int k = 0; k < _pieces.Length; k++)
        {
            (_logShares[k], _coefficients[k]) =
                (Math.Log(_pieces[k].Share), new double[Capacity * (_pieces[k].Rank + 1)]);
            Array.Fill(_coefficients[k], 1);
        }
    }

    /// <summary>The pairs of record and subspace projected so far.</summary>
    public long Projections { get; private set; }

    public int Observed(int record) => _starts[record + 1] - _starts[record];

    /// <summary>The record's log density in a piece, with the piece's share and up to a constant.</summary>
    public double Score(int piece, int record) => _scores[(piece * Capacity) + record];

    /// <summary>The record's best score.</summary>
    public double TopScore(int record) => _topScores[record];

    public double Misfit(int piece, int record) => _misfits[(piece * Capacity) + record];

    /// <summary>The record's coefficients in a piece within its reach, and then 1 for the offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Coefficients(int piece, int record)
    {
        double[] all = _coefficients[piece];
        int length = all.Length / Capacity;
        return all.AsSpan(record * length, length);
    }

    /// <summary>
    /// Writes each observed feature's residual in noise deviations, and returns the feature with the largest.
    /// </summary>
    public int Residuals(int piece, int record, Span<double> residuals)
    {
        Subspace subspace = _pieces[piece].Subspace;
        ReadOnlySpan<double> coefficients = Coefficients(piece, record);
        int worst = _features[_starts[record]];
        for (int cell = _starts[record]; cell < _starts[record + 1]; cell++)
        {
            int feature = _features[cell];
            residuals[feature] =
                (_values[cell] - subspace.Predict(feature, coefficients)) / Math.Sqrt(subspace.Noise[feature]);
            worst = Math.Abs(residuals[feature]) > Math.Abs(residuals[worst]) ? feature : worst;
        }

        return worst;
    }

    /// <summary>
    /// The packed covariance of a record's coefficients. Few callers want it, so it is solved afresh.
    /// </summary>
    public void CopyCovariance(int piece, int record, Span<double> destination)
    {
        _projector.Begin(_pieces[piece].Table, _pieces[piece].Rank);
        _projector.Load(0, Features(record), Values(record));
        _projector.Solve(1);
        _projector.SolveCovariance();
        _projector.CopyCovariance(0, destination);
    }

    public void Project(ReadOnlySpan<double> records, int count)
    {
        int m = _model.Features.Count;
        for (int i = 0; i < count; i++)
        {
            int observed = _model.Scaling.Standardise(
                records.Slice(i * m, m), _features.AsSpan(_starts[i]), _values.AsSpan(_starts[i]));
            (_starts[i + 1], _observed[i], _chosen[i], _topScores[i]) =
                (_starts[i] + observed, observed, i, double.NegativeInfinity);
        }

        // With two pieces a screen would cost the one projection that it could save.
        if (count >= LeastScreened && _pieces.Length > 2 && --_blocksToRest < 0)
        {
            _screen ??= new ScoreBounds(_pieces, m);
            long before = Projections;
            ProjectScreened(_screen, count);
            _blocksToRest = Projections - before + (count * _screen.Cost) < count * _pieces.Length ? 0 : ScreenRest;
            return;
        }

        for (int k = 0; k < _pieces.Length; k++)
        {
            ProjectChosen(k, count);
        }
    }

    /// <summary>Projects one record on one piece, as the block's first.</summary>
    public void ProjectOn(int piece, ReadOnlySpan<double> record)
    {
        int observed = _model.Scaling.Standardise(record, _features, _values);
        (_starts[1], _observed[0], _chosen[0]) = (observed, observed, 0);
        ProjectChosen(piece, 1);
    }

    /// <summary>The place of the piece in which a record is likeliest.</summary>
    public int Likeliest(int record)
    {
        int piece = 0;
        while (piece + 1 < _pieces.Length && Score(piece, record) != _topScores[record])
        {
            piece++;
        }

        return piece;
    }

    /// <summary>
    /// Projects each record on the subspace that promises most, and then on any that could still come within reach of
    /// it.
    /// </summary>
    private void ProjectScreened(ScoreBounds screen, int count)
    {
        BoundScores(screen, count);
        Span<int> favourites = _favourites.AsSpan(0, count), chosen = _chosen;
        for (int k = 0; k < _pieces.Length; k++)
        {
            int taken = 0;
            for (int i = 0; i < favourites.Length; i++)
            {
                chosen[taken] = i;
                taken += favourites[i] == k ? 1 : 0;
            }

            ProjectChosen(k, taken);
        }

        ReadOnlySpan<double> tops = _topScores.AsSpan(0, count);
        for (int k = 0; k < _pieces.Length; k++)
        {
            ReadOnlySpan<double> scores = _scores.AsSpan(k * Capacity, count);
            int taken = 0;
            for (int i = 0; i < scores.Length; i++)
            {
                chosen[taken] = i;
                taken += (favourites[i] != k) & (scores[i] >= tops[i] - OutOfReach) ? 1 : 0;
            }

            ProjectChosen(k, taken);
        }
    }

    /// <summary>Sets every score to the most that it could be, and names each record's favourite by that.</summary>
    private void BoundScores(ScoreBounds screen, int count)
    {
        for (int i = 0; i < count; i++)
        {
            screen.Bound(Features(i), Values(i), _misfits.AsSpan(i), _scores.AsSpan(i), Capacity);
        }

        for (int start = 0; start < count; start += LaneCholesky.Lanes)
        {
            Vector<double> observed = new(_observed, start), top = new(double.NegativeInfinity);
            Vector<long> favourite = default;
            for (int k = 0, at = start; k < _pieces.Length; k++, at += Capacity)
            {
                Vector<double> score = _model.Tail.LogKernel(new(_misfits, at), new(_scores, at), observed)
                    + new Vector<double>(_logShares[k]);
                score.CopyTo(_scores, at);
                Vector<long> leads = Vector.GreaterThan(score, top);
                (favourite, top) =
                    (Vector.ConditionalSelect(leads, new Vector<long>(k), favourite),
                        Vector.ConditionalSelect(leads, score, top));
            }

            for (int lane = 0; lane < LaneCholesky.Lanes; lane++)
            {
                _favourites[start + lane] = (int)favourite[lane];
            }
        }
    }

    /// <summary>Projects the first <paramref name="count"/> chosen records on one subspace.</summary>
    private void ProjectChosen(int piece, int count)
    {
        Projections += count;
        _projector.Begin(_pieces[piece].Table, _pieces[piece].Rank);

        // Lanes are read through spans, since a method that indexes a vector by a variable cannot be precompiled.
        Span<double> observed = stackalloc double[LaneCholesky.Lanes], misfits = stackalloc double[LaneCholesky.Lanes],
            scores = stackalloc double[LaneCholesky.Lanes];
        for (int start = 0; start < count; start += LaneCholesky.Lanes)
        {
            ReadOnlySpan<int> records = _chosen.AsSpan(start, Math.Min(LaneCholesky.Lanes, count - start));
            for (int lane = 0; lane < records.Length; lane++)
            {
                _projector.Load(lane, Features(records[lane]), Values(records[lane]));
                observed[lane] = _observed[records[lane]];
            }

            _projector.Solve(records.Length);
            _projector.SolveCoefficients();
            _projector.Misfit.CopyTo(misfits);
            _model.Tail.LogKernel(_projector.Misfit, _projector.LogVolume, new Vector<double>(observed)).CopyTo(scores);
            for (int lane = 0; lane < records.Length; lane++)
            {
                int record = records[lane], at = (piece * Capacity) + record;
                double score = scores[lane] + _logShares[piece];
                (_misfits[at], _scores[at], _topScores[record]) =
                    (misfits[lane], score, Math.Max(score, _topScores[record]));
                _projector.CopyCoefficients(lane, Coefficients(piece, record));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Features(int record) => _features.AsSpan(_starts[record], Observed(record));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Values(int record) => _values.AsSpan(_starts[record], Observed(record));
}
