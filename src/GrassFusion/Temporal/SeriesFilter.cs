using System.Runtime.CompilerServices;
using GrassFusion.Alarms;
using GrassFusion.Assignment;
using GrassFusion.Kalman;
using static GrassFusion.Tuning.FilterTuning.SeriesFilter;

namespace GrassFusion.Temporal;

/// <summary>
/// Filtering, where <see cref="SeriesSmoother"/> is smoothing. It gives a projected record its final answer from its
/// unit's past, and adds it to that past. It reads only the record and its projection, so answering a record again with
/// another past is safe. It serves one caller at a time.
/// </summary>
/// <param name="model">A model that knows time.</param>
/// <param name="settings">How records are judged.</param>
internal sealed class SeriesFilter(SubspaceModel model, AlarmSettings settings)
{
    private readonly TimeModel _time = model.Time!;
    private readonly Forecaster _forecaster = new(model.Time!);
    private readonly Diagnosis _diagnosis = new(model, settings);
    private readonly Explainer? _explainer = settings.Explains ? new(model) : null;
    private readonly int[] _stillPieces =
        [.. model.Pieces.Where(piece => piece.Subspace.Signal + piece.Subspace.MeanNoise < StillVariance)
            .Select(piece => piece.Id)];

    private readonly double[] _values = new double[model.Features.Count];
    private readonly double[] _residuals = new double[model.Features.Count];
    private readonly int[] _gaps = new int[model.Features.Count + 1];
    private readonly int[] _observed = new int[model.Features.Count + 1];
    private readonly GapEstimates[] _estimates = new GapEstimates[model.Features.Count];

    /// <summary>The last record's standardised values, without wild ones.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>What the subspaces left of them; NaN throughout unless the record fitted.</summary>
    public ReadOnlySpan<double> Residuals => _residuals;

    /// <summary>Null where each record keeps the cluster of its piece.</summary>
    public RegimeTracker? Regimes { get; } = RegimeTracker.IsNeeded(model) ? new(model) : null;

    /// <summary>The steps between the last record and the one before it.</summary>
    public double Steps { get; private set; }

    /// <summary>If set, it takes each gap with its feature's past, and must fill it.</summary>
    public Action<GapEstimates, FeaturePast>? GapFound { get; set; }

    public void Follow(AnswerTable table, int index, UnitPast past, KalmanSmoother[]? smoothers = null)
    {
        bool hasPast = !past.Adopt(_time);
        UnitClock clock = past.Clock;
        Steps = clock.Advance(table.Stamps[index].Time, _time.Step);
        past.Clock = clock;

        Placement placement = _diagnosis.Screen(table, index, past, Steps, out ReadOnlySpan<double> record);
        int gapCount = Sort(record);
        ReadOnlySpan<int> gaps = _gaps.AsSpan(0, gapCount), observed = _observed.AsSpan(0, record.Length - gapCount);
        bool hasWild = Observe(record, table.ExpectedOf(index), observed, past.Features);
        _forecaster.Advance(past, Steps, _values, smoothers);
        table.Placements[index] = placement = _diagnosis.Conclude(placement, past, _forecaster.WasForeseen && !hasWild);
        if (placement.Status != RecordStatus.Assigned && placement.Suspects.Broken == 0)
        {
            Array.Fill(_residuals, double.NaN);
        }

        record.CopyTo(table.FilledRecord(index));
        table.WorkingDeviationsOf(index).Clear();
        FillGaps(table, index, gaps, past.Features);
        if (_explainer is not null)
        {
            Explain(table, index, observed, past.Features);
        }

        Remember(observed, past.Features);
        Regimes?.Advance(table, index, past.Regime ??= new(), Steps, hasHindsight: GapFound is not null);
        if (placement.Status == RecordStatus.Insufficient && hasPast && !observed.IsEmpty)
        {
            PlaceByPast(ref table.Placements[index], past);
        }
    }

    /// <summary>The estimates of a gap, from what is known on both sides of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GapEstimates Estimates(
        AnswerTable table, int index, int feature, in FeaturePast before, in FeaturePast after, Estimate forecast)
    {
        int cell = (index * table.Features) + feature;
        GapEstimates gap = Estimates(
            feature, table.Expected[cell], table.ExpectedDeviations[cell], before, after, forecast);
        return gap.IsExact && !IsAtRest(table.MappedRecord(index), table.Projected[index].Piece)
            ? gap with { IsExact = false }
            : gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private GapEstimates Estimates(
        int feature, double mean, double deviation, in FeaturePast before, in FeaturePast after, Estimate forecast)
    {
        ref readonly FeatureScale scale = ref _time.Scales[feature];
        double expected = scale.Standardise(mean), doubt = deviation * scale.InverseSpread;
        var (residual, residualShare) = _time.Residuals.Krige(feature, before.Residual, after.Residual);
        var (value, valueShare) = _time.Values.Krige(feature, before.Value, after.Value);
        double left = 1 - MostExplainedShare + (MostExplainedShare * residualShare);
        float length = before.Value.Age + after.Value.Age;
        return new(
            feature,
            GatingNetwork.BandOf(float.IsFinite(length) ? length / 2 : Math.Min(before.Value.Age, after.Value.Age)),
            double.IsNaN(expected) || !(doubt > 0) ? Estimate.Unknown : new(expected + residual, doubt * doubt * left),
            new(value, valueShare * _time.Values.Variances[feature]),
            forecast,
            _time.Values.Activity(feature, before, after))
        {
            IsExact = doubt * doubt < ExactShare * _time.Values.Variances[feature] * valueShare,
            Last = before.Value.Age < float.PositiveInfinity ? before.Value.Value : float.NaN,
        };
    }

    /// <summary>
    /// One feature that mostly rests, as rain does, proves nothing, and a few values can fit by chance.
    /// </summary>
    private bool IsAtRest(ReadOnlySpan<double> record, int piece)
    {
        int witnesses = 0;
        for (int j = 0; j < record.Length && witnesses < FewestWitnesses; j++)
        {
            witnesses += double.IsFinite(record[j]) ? 1 : 0;
        }

        return witnesses == FewestWitnesses && _stillPieces.Contains(piece);
    }

    /// <summary>Writes the gaps' fills and deviations, in the user's units and within the features' limits.</summary>
    public void Write(AnswerTable table, int index, ReadOnlySpan<GapEstimates> gaps, GatingNetwork gate)
    {
        Span<double> filled = table.FilledRecord(index), deviations = table.WorkingDeviationsOf(index);
        var (scales, floors, ceilings) = (_time.Scales, model.Scaling.Floors, model.Scaling.Ceilings);
        foreach (ref readonly GapEstimates gap in gaps)
        {
            int j = gap.Feature;
            Weights weights = gate.Weigh(gap);
            double mean = weights.Mean(gap), value = scales[j].Centre + (scales[j].Spread * mean);
            filled[j] = value < floors[j] || value > ceilings[j] ? Bound(value, gap) : value;
            if (!deviations.IsEmpty)
            {
                deviations[j] = scales[j].Spread * Math.Sqrt(gate.Variance(gap, weights));
            }
        }
    }

    /// <summary>A limit that the unit's last value has passed is no limit.</summary>
    private double Bound(double value, in GapEstimates gap)
    {
        const double Rounding = 1e-4;
        double limit = Math.Min(
            Math.Max(value, model.Scaling.Floors[gap.Feature]), model.Scaling.Ceilings[gap.Feature]);
        double beyond = (gap.Last - _time.Scales[gap.Feature].Standardise(limit)) * Math.Sign(value - limit);
        return beyond > Rounding ? value : limit;
    }

    /// <summary>
    /// Lists the gaps and the observed features, and returns the number of gaps. They fall at random, so nothing
    /// branches.
    /// </summary>
    private int Sort(ReadOnlySpan<double> record)
    {
        var (gaps, observed, count) = (_gaps, _observed, 0);
        for (int j = 0; j < record.Length; j++)
        {
            gaps[count] = observed[j - count] = j;
            count += Math.Abs(record[j]) <= double.MaxValue ? 0 : 1;
        }

        return count;
    }

    /// <summary>Ages the past and standardises the record. Returns whether a wild value was passed over.</summary>
    private bool Observe(
        ReadOnlySpan<double> record,
        ReadOnlySpan<double> expected,
        ReadOnlySpan<int> observed,
        Span<FeaturePast> features)
    {
        float steps = (float)Steps;
        foreach (ref FeaturePast feature in features)
        {
            feature.Value.Age += steps;
            feature.Residual.Age += steps;
        }

        _values.AsSpan().Fill(double.NaN);
        _residuals.AsSpan().Fill(double.NaN);
        bool hasWild = false;
        foreach (int j in observed)
        {
            ref readonly FeatureScale scale = ref _time.Scales[j];
            double value = scale.Standardise(record[j]);
            bool isWild = scale.IsWild(value), isFirst = isWild & !features[j].WasWild;
            (features[j].WasWild, hasWild) = (isWild, hasWild | isFirst);
            if (!isFirst)
            {
                (_values[j], _residuals[j]) = (value, value - scale.Standardise(expected[j]));
            }
        }

        return hasWild;
    }

    private void Remember(ReadOnlySpan<int> observed, Span<FeaturePast> features)
    {
        foreach (int j in observed)
        {
            if (!double.IsNaN(_values[j]))
            {
                _time.Values.Take(j, ref features[j], (float)_values[j]);
            }

            if (!double.IsNaN(_residuals[j]))
            {
                features[j].Residual = new((float)_residuals[j], 0);
            }
        }
    }

    /// <summary>In short loops, whose gaps the processor can overlap.</summary>
    private void FillGaps(AnswerTable table, int index, ReadOnlySpan<int> gaps, ReadOnlySpan<FeaturePast> features)
    {
        int count = 0;
        foreach (int j in gaps)
        {
            if (_time.Scales[j].IsUsed)
            {
                _estimates[count++] = Estimates(
                    table, index, j, features[j], FeaturePast.None, _forecaster.Estimates[j]);
            }
            else
            {
                FillConstant(table, index, j);
            }
        }

        for (int i = 0; GapFound is not null && i < count; i++)
        {
            GapFound(_estimates[i], features[_estimates[i].Feature]);
        }

        // A smoother weighs the estimates itself, once it knows what follows.
        if (GapFound is null || _time.Regimes.Motion is not null)
        {
            Write(table, index, _estimates.AsSpan(0, count), _time.Filtering);
        }
    }

    /// <summary>
    /// Weighs each observed value as if it were a gap. A suspect's own past is not asked, since it is suspect too.
    /// </summary>
    private void Explain(AnswerTable table, int index, ReadOnlySpan<int> observed, ReadOnlySpan<FeaturePast> features)
    {
        Span<double> expected = table.ExplainedOf(index);
        Placement placement = table.Placements[index];
        _explainer!.Explain(table.MappedRecord(index), placement, expected);
        foreach (int j in observed)
        {
            ref readonly FeatureScale scale = ref _time.Scales[j];
            if (scale.IsUsed && !placement.Suspects.Contains(j))
            {
                GapEstimates gap = Estimates(
                    j, expected[j], _explainer.Deviations[j], features[j], FeaturePast.None, Estimate.Unknown);
                double value = scale.Centre + (scale.Spread * _time.Filtering.Weigh(gap).Mean(gap));
                expected[j] = value < model.Scaling.Floors[j] || value > model.Scaling.Ceilings[j]
                    ? Bound(value, gap)
                    : value;
            }
        }
    }

    /// <summary>A feature that never moved has its one value, even in a record that has no other.</summary>
    private void FillConstant(AnswerTable table, int index, int feature)
    {
        int cell = (index * table.Features) + feature;
        bool isProjected = !double.IsNaN(table.Expected[cell]) || model.Scaling.IsModelled(feature);
        table.Filled[cell] = isProjected ? table.Expected[cell] : model.Scaling.Centres[feature];
        if (table.WorkingDeviations.Length > 0)
        {
            table.WorkingDeviations[cell] = isProjected ? table.ExpectedDeviations[cell]
                : double.IsNaN(table.Filled[cell]) ? double.NaN : 0;
        }
    }

    /// <summary>A record with too few values to tell its cluster is where its unit is, if regimes last.</summary>
    private void PlaceByPast(ref Placement placement, UnitPast past)
    {
        if (Regimes is not null || model.Clusters.Count == 1)
        {
            var (cluster, confidence) = Regimes is null
                ? (model.Clusters[0].Id, 1)
                : (past.Regime!.Cluster, Regimes.Confidence);
            placement = new Placement(cluster, RecordStatus.Assigned, confidence, OutlierScore: 0);
        }
    }
}
