using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.Cli.Report.Findings;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>Some consecutive records of one unit: their clusters, and the envelope of their first features.</summary>
internal sealed class SeriesBucket(int features)
{
    /// <summary>A fill's band reaches this many of its standard deviations to each side.</summary>
    private const double BandDeviations = 2;

    /// <summary>An endless stream has endless ids.</summary>
    private const int MostClusters = 32;

    /// <summary>A thin band has room for no more.</summary>
    private const int ShownClusters = 4;

    private readonly Envelope[] _features = new Envelope[features];
    private readonly Dictionary<int, long> _clusters = [];

    public long Number { get; private set; }

    public Stamp Stamp { get; private set; }

    public long Records { get; private set; }

    public long Outliers { get; private set; }

    /// <summary>Empties it, for the record with this number and those after.</summary>
    public void Start(long number, Stamp stamp)
    {
        (Number, Stamp, Records, Outliers) = (number, stamp, 0, 0);
        _clusters.Clear();
        Array.Fill(_features, new Envelope());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RecordBatch batch, int row)
    {
        Placement placement = batch.Placements[row];
        Records++;
        Outliers += placement.Status == RecordStatus.Outlier ? 1 : 0;
        if (placement.HasCluster)
        {
            Count(placement.Cluster, 1);
        }

        ReadOnlySpan<double> values = batch.Record(row), filled = batch.FilledRecord(row);
        ReadOnlySpan<double> deviations = batch.DeviationsOf(row), expected = batch.ExplainedOf(row);
        for (int j = 0; j < _features.Length; j++)
        {
            ref Envelope feature = ref _features[j];
            if (double.IsFinite(values[j]))
            {
                Widen(ref feature.Low, ref feature.High, values[j], values[j]);
            }
            else if (double.IsFinite(filled[j]))
            {
                double reach = deviations.IsEmpty ? double.NaN : BandDeviations * deviations[j];
                Widen(ref feature.BandLow, ref feature.BandHigh, filled[j] - reach, filled[j] + reach);
                feature.FillSum += filled[j];
                feature.Fills++;
            }

            // A record that no model answered keeps the expected values of the batch's last use.
            if (!expected.IsEmpty && placement.HasCluster && double.IsFinite(expected[j]))
            {
                feature.ExpectedSum += expected[j];
                feature.Expectations++;
            }
        }
    }

    public void Merge(SeriesBucket next)
    {
        Records += next.Records;
        Outliers += next.Outliers;
        foreach (var (cluster, records) in next._clusters)
        {
            Count(cluster, records);
        }

        for (int j = 0; j < _features.Length; j++)
        {
            ref Envelope own = ref _features[j], other = ref next._features[j];
            Widen(ref own.Low, ref own.High, other.Low, other.High);
            Widen(ref own.BandLow, ref own.BandHigh, other.BandLow, other.BandHigh);
            own.FillSum += other.FillSum;
            own.Fills += other.Fills;
            own.ExpectedSum += other.ExpectedSum;
            own.Expectations += other.Expectations;
        }
    }

    public CurvePoint PointOf(int feature, bool withExpected)
    {
        Envelope one = _features[feature];
        double expected = withExpected ? one.ExpectedSum / one.Expectations : double.NaN;
        return new CurvePoint(one.Low, one.High, one.FillSum / one.Fills, one.BandLow, one.BandHigh, expected);
    }

    /// <inheritdoc cref="SeriesView.Regimes"/>
    public int[] Regimes() =>
    [
        .. _clusters.OrderByDescending(cluster => cluster.Value).Take(ShownClusters).OrderBy(cluster => cluster.Key)
            .SelectMany(cluster => new[] { cluster.Key, (int)Math.Round(100.0 * cluster.Value / Records) }),
    ];

    /// <summary>NaN widens nothing.</summary>
    private static void Widen(ref double low, ref double high, double from, double to) =>
        (low, high) = (from < low ? from : low, to > high ? to : high);

    private void Count(int cluster, long records)
    {
        if (_clusters.Count < MostClusters || _clusters.ContainsKey(cluster))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_clusters, cluster, out _) += records;
        }
    }

    private struct Envelope()
    {
        public double Low = double.PositiveInfinity, High = double.NegativeInfinity;
        public double BandLow = double.PositiveInfinity, BandHigh = double.NegativeInfinity;
        public double FillSum, Fills, ExpectedSum, Expectations;
    }
}
