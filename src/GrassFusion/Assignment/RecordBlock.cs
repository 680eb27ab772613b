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
    /// <summary>Enough records to repay loading a table, and to fill the lanes when each subspace takes only its own.</summary>
    public const int Capacity = 64;

    /// <summary>A cluster that trails the best by this many nats adds nothing that a result could show.</summary>
    public const double OutOfReach = 16;

    /// <summary>Fewer records do not repay setting up a screen.</summary>
    private const int LeastScreened = 16;

    /// <summary>Where clusters overlap, screening saves less than it costs. It is then tried again after this many blocks.</summary>
    private const int ScreenRest = 32;

    private readonly SubspaceModel _model;
    private readonly Cluster[] _clusters;
    private readonly Projector _projector = new();
    private readonly int[] _starts = new int[Capacity + 1];
    private readonly int[] _features;
    private readonly double[] _values;
    private readonly double[] _observed = new double[Capacity];
    private readonly double[] _topScores = new double[Capacity];
    private readonly double[] _logShares;

    // A row for each cluster and a column for each record. A pair that was ruled out holds its bounds.
    private readonly double[] _scores;
    private readonly double[] _misfits;

    /// <summary>For each cluster and each record in turn: the coefficients, and then 1 for the offset.</summary>
    private readonly double[][] _coefficients;

    private readonly int[] _favourites = new int[Capacity];
    private readonly int[] _chosen = new int[Capacity];
    private Screen? _screen;
    private int _blocksToRest;

    public RecordBlock(SubspaceModel model)
    {
        (_model, _clusters) = (model, [.. model.Clusters]);
        _features = new int[Capacity * model.Features.Count];
        _values = new double[_features.Length];
        _scores = new double[_clusters.Length * Capacity];
        _misfits = new double[_scores.Length];
        (_logShares, _coefficients) = (new double[_clusters.Length], new double[_clusters.Length][]);
        for (int k = 0; k < _clusters.Length; k++)
        {
            (_logShares[k], _coefficients[k]) = (Math.Log(_clusters[k].Share), new double[Capacity * (_clusters[k].Rank + 1)]);
            Array.Fill(_coefficients[k], 1);
        }
    }

    /// <summary>The pairs of record and subspace projected so far.</summary>
    public long Projections { get; private set; }

    public int Observed(int record) => _starts[record + 1] - _starts[record];

    /// <summary>The record's log density in a cluster, with the cluster's share and up to a constant.</summary>
    public double Score(int cluster, int record) => _scores[(cluster * Capacity) + record];

    /// <summary>The record's best score.</summary>
    public double TopScore(int record) => _topScores[record];

    public double Misfit(int cluster, int record) => _misfits[(cluster * Capacity) + record];

    /// <summary>The record's coefficients in a cluster within its reach, and then 1 for the offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Coefficients(int cluster, int record)
    {
        double[] all = _coefficients[cluster];
        int length = all.Length / Capacity;
        return all.AsSpan(record * length, length);
    }

    /// <summary>Writes each observed feature's residual in noise deviations, and returns the feature with the largest.</summary>
    public int Residuals(int cluster, int record, Span<double> residuals)
    {
        Subspace subspace = _clusters[cluster].Subspace;
        ReadOnlySpan<double> coefficients = Coefficients(cluster, record);
        int worst = _features[_starts[record]];
        for (int cell = _starts[record]; cell < _starts[record + 1]; cell++)
        {
            int feature = _features[cell];
            residuals[feature] = (_values[cell] - subspace.Predict(feature, coefficients)) / Math.Sqrt(subspace.Noise[feature]);
            worst = Math.Abs(residuals[feature]) > Math.Abs(residuals[worst]) ? feature : worst;
        }

        return worst;
    }

    /// <summary>The packed covariance of a record's coefficients. Few callers want it, so it is solved afresh.</summary>
    public void CopyCovariance(int cluster, int record, Span<double> destination)
    {
        _projector.Begin(_clusters[cluster].Table, _clusters[cluster].Rank);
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
            int observed = _model.Scaling.Standardise(records.Slice(i * m, m), _features.AsSpan(_starts[i]), _values.AsSpan(_starts[i]));
            (_starts[i + 1], _observed[i], _chosen[i], _topScores[i]) = (_starts[i] + observed, observed, i, double.NegativeInfinity);
        }

        // With two clusters a screen would cost the one projection that it could save.
        if (count >= LeastScreened && _clusters.Length > 2 && --_blocksToRest < 0)
        {
            _screen ??= new Screen(_clusters, m);
            long before = Projections;
            ProjectScreened(_screen, count);
            _blocksToRest = Projections - before + (count * _screen.Cost) < count * _clusters.Length ? 0 : ScreenRest;
            return;
        }

        for (int k = 0; k < _clusters.Length; k++)
        {
            ProjectChosen(k, count);
        }
    }

    /// <summary>Projects each record on the subspace that promises most, and then on any that could still come within reach of it.</summary>
    private void ProjectScreened(Screen screen, int count)
    {
        BoundScores(screen, count);
        Span<int> favourites = _favourites.AsSpan(0, count), chosen = _chosen;
        for (int k = 0; k < _clusters.Length; k++)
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
        for (int k = 0; k < _clusters.Length; k++)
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
    private void BoundScores(Screen screen, int count)
    {
        for (int i = 0; i < count; i++)
        {
            screen.Bound(Features(i), Values(i), _misfits.AsSpan(i), _scores.AsSpan(i), Capacity);
        }

        for (int start = 0; start < count; start += LaneCholesky.Lanes)
        {
            Vector<double> observed = new(_observed, start), top = new(double.NegativeInfinity);
            Vector<long> favourite = default;
            for (int k = 0, at = start; k < _clusters.Length; k++, at += Capacity)
            {
                Vector<double> score = _model.Tail.LogKernel(new(_misfits, at), new(_scores, at), observed) + new Vector<double>(_logShares[k]);
                score.CopyTo(_scores, at);
                Vector<long> leads = Vector.GreaterThan(score, top);
                (favourite, top) = (Vector.ConditionalSelect(leads, new Vector<long>(k), favourite), Vector.ConditionalSelect(leads, score, top));
            }

            for (int lane = 0; lane < LaneCholesky.Lanes; lane++)
            {
                _favourites[start + lane] = (int)favourite[lane];
            }
        }
    }

    /// <summary>Projects the first <paramref name="count"/> chosen records on one subspace.</summary>
    private void ProjectChosen(int cluster, int count)
    {
        Projections += count;
        _projector.Begin(_clusters[cluster].Table, _clusters[cluster].Rank);

        // Lanes are read through spans, since a method that indexes a vector by a variable cannot be precompiled.
        Span<double> observed = stackalloc double[LaneCholesky.Lanes], misfits = stackalloc double[LaneCholesky.Lanes], scores = stackalloc double[LaneCholesky.Lanes];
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
                int record = records[lane], at = (cluster * Capacity) + record;
                double score = scores[lane] + _logShares[cluster];
                (_misfits[at], _scores[at], _topScores[record]) = (misfits[lane], score, Math.Max(score, _topScores[record]));
                _projector.CopyCoefficients(lane, Coefficients(cluster, record));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Features(int record) => _features.AsSpan(_starts[record], Observed(record));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Values(int record) => _values.AsSpan(_starts[record], Observed(record));
}
