using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Cli.Report.Findings;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>
/// Counts statuses and gaps in equal periods. When there are too many periods, neighbours are joined.
/// </summary>
internal sealed class Timeline(IReadOnlyList<string> features)
{
    /// <summary>Half of these still give a smooth plot.</summary>
    public const int MostPeriods = 128;

    /// <summary>As many as the page's answer names.</summary>
    private const int GappiestFeatures = 3;

    private readonly FeatureBands _bands = new(features.Count);
    private readonly List<Period> _periods = [];
    private readonly long[] _gaps = new long[features.Count];

    /// <summary>
    /// Each feature's gaps that are not yet in a period. Adding them up by band for each record would cost more.
    /// </summary>
    private readonly long[] _newGaps = new long[features.Count];

    private long _periodRecords = 1;

    public long Records { get; private set; }

    /// <summary>The index of the period that has the last record.</summary>
    public int Current => Math.Max(0, _periods.Count - 1);

    /// <summary>Whether <see cref="StartPeriod"/> must be called before the next record.</summary>
    public bool IsPeriodFull => Records == _periods.Count * _periodRecords;

    /// <returns>Whether the earlier periods were joined in pairs to make room.</returns>
    public bool StartPeriod(string? when)
    {
        SettleGaps();
        bool isFull = _periods.Count == MostPeriods;
        if (isFull)
        {
            for (int i = 0; i < MostPeriods / 2; i++)
            {
                _periods[2 * i].Merge(_periods[(2 * i) + 1]);
                _periods[i] = _periods[2 * i];
            }

            _periods.RemoveRange(MostPeriods / 2, MostPeriods / 2);
            _periodRecords *= 2;
        }

        _periods.Add(new Period(when, _bands.Count));
        return isFull;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> record, RecordStatus status)
    {
        Records++;
        _periods[^1].Statuses[(int)status]++;
        if (status == RecordStatus.Rejected)
        {
            return;
        }

        Span<long> gaps = _newGaps;
        int j = 0;
        for (; j <= gaps.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            // A true comparison is −1 in its lane.
            Vector<long> isGap =
                Vector<long>.One + Vector.AsVectorInt64(Vector.IsFinite(new Vector<double>(record[j..])));
            (new Vector<long>(gaps[j..]) + isGap).CopyTo(gaps[j..]);
        }

        for (; j < gaps.Length; j++)
        {
            gaps[j] += double.IsFinite(record[j]) ? 0 : 1;
        }
    }

    public TimelineView View()
    {
        SettleGaps();
        long[] Counts(RecordStatus status) => [.. _periods.Select(period => period.Statuses[(int)status])];
        long readable = _periods.Sum(period => period.Readable);
        return new TimelineView
        {
            PeriodRecords = _periodRecords,
            When = [.. _periods.Select(period => period.When)],
            Assigned = Counts(RecordStatus.Assigned),
            Outliers = Counts(RecordStatus.Outlier),
            Insufficient = Counts(RecordStatus.Insufficient),
            Rejected = Counts(RecordStatus.Rejected),
            GapShare = (float)((double)_gaps.Sum() / readable / features.Count),
            Bands = [.. Enumerable.Range(0, _bands.Count).Select(BandOf)],
            Gappiest = [.. Enumerable.Range(0, features.Count).Where(j => _gaps[j] > 0).OrderByDescending(j => _gaps[j])
                .Take(GappiestFeatures)
                .Select(j => new FeatureGaps(features[j], (float)_gaps[j] / readable))],
        };
    }

    private GapBand BandOf(int band)
    {
        var (start, width) = (_bands.Start(band), _bands.Width(band));
        int? Percent(Period period) =>
            period.Readable == 0 ? null : (int)Math.Round(100.0 * period.Gaps[band] / period.Readable / width);
        return new GapBand(
            features[start], width > 1 ? features[start + width - 1] : null, [.. _periods.Select(Percent)]);
    }

    private void SettleGaps()
    {
        for (int band = 0; _periods.Count > 0 && band < _bands.Count; band++)
        {
            for (int j = _bands.Start(band), end = _bands.Start(band + 1); j < end; j++)
            {
                _periods[^1].Gaps[band] += _newGaps[j];
                _gaps[j] += _newGaps[j];
            }
        }

        Array.Clear(_newGaps);
    }
}
