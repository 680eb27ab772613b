using GrassFusion.Alarms;
using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Geometry;
using GrassFusion.Kinds;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Inspection;

/// <summary>
/// Describes a model to people: what it has learnt, how its clusters differ, and why it finds a record strange. A
/// record has a value or NaN for each feature, and is judged without its past. It serves one caller at a time.
/// </summary>
/// <param name="model">The model.</param>
public sealed class ModelInspector(SubspaceModel model)
{
    private readonly SubspaceModel _model = model ?? throw new ArgumentNullException(nameof(model));
    private readonly Dictionary<Cluster, Matrix> _bases = [];
    private ClusterMarks? _marks;
    private FaultIsolator? _isolator;
    private Explainer? _explainer;

    /// <summary>The usual seconds between a unit's records. NaN without order or without times.</summary>
    public double Step => _model.Time?.Step ?? double.NaN;

    /// <summary>Whether forecasts go by the time of day.</summary>
    public bool UsesTimeOfDay => _model.Time is { Groups.Length: > 0, Seasonality.Harmonics: > 0 };

    /// <summary>Whether forecasts go by the day of the week.</summary>
    public bool UsesDayOfWeek => _model.Time is { Groups.Length: > 0, Seasonality.IsWeekly: true };

    /// <summary>The features that are modelled on a log scale.</summary>
    public IReadOnlyList<string> LogScaled =>
        [.. _model.Features.Where((_, feature) => Forms[feature].Transform is LogTransform)];

    private FeatureForms Forms => _model.Scaling.Forms;

    private Assigner Assigner => field ??= new(_model);

    /// <summary>
    /// How far a cluster has turned between two models of one stream, in radians. Weak directions count for little.
    /// </summary>
    /// <exception cref="ArgumentException">The models have different numbers of features.</exception>
    public static double TurnBetween(Cluster earlier, Cluster later)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        ArgumentNullException.ThrowIfNull(later);
        ArgumentOutOfRangeException.ThrowIfNotEqual(later.Offset.Count, earlier.Offset.Count, nameof(later));
        return new ClusterSpan(later).TurnFrom(new(earlier));
    }

    /// <summary>Up to three features in which a cluster differs most from the model as a whole.</summary>
    /// <exception cref="ArgumentException">The cluster is not the model's.</exception>
    public IReadOnlyList<FeatureMark> MarksOf(Cluster cluster) => (_marks ??= new(_model)).Of(Own(cluster));

    /// <summary>
    /// The principal angles between two clusters, in radians and rising. Each spans its own directions, and the one
    /// from the stream's centre to its mean.
    /// </summary>
    /// <exception cref="ArgumentException">A cluster is not the model's.</exception>
    public double[] AnglesBetween(Cluster first, Cluster second) =>
        Grassmann.PrincipalAngles(BasisOf(Own(first)), BasisOf(Own(second)));

    /// <summary>
    /// Runs GrassFusion on some of the records, without telling it their clusters, and draws each step. It takes about
    /// a second.
    /// </summary>
    /// <param name="clusters">The clusters to draw, of which the first seven are.</param>
    /// <param name="records">Records, one after another.</param>
    /// <returns>Null if there are too few records or features to draw.</returns>
    /// <exception cref="ArgumentException">A cluster is not the model's, or the last record is cut short.</exception>
    public FusionDisk? DrawFusion(IEnumerable<Cluster> clusters, ReadOnlySpan<double> records)
    {
        ArgumentNullException.ThrowIfNull(clusters);
        var (count, rest) = Math.DivRem(records.Length, _model.Features.Count);
        return rest == 0
            ? FusionPicture.Draw(_model, clusters.Select(Own), new(count, _model.Features.Count, records.ToArray()))
            : throw new ArgumentException("The last record is cut short.", nameof(records));
    }

    /// <summary>Whether the model places the record in a cluster, and finds it no outlier.</summary>
    public bool Fits(ReadOnlySpan<double> record)
    {
        var placement = new Placement[1];
        Assigner.Assign(Forms.Map(Copy(record)), placement, new double[record.Length], []);
        return placement[0].Status == RecordStatus.Assigned;
    }

    /// <summary>How far each value lies off the nearest subspace, in noise deviations. NaN for a gap.</summary>
    public double[] ResidualsOf(ReadOnlySpan<double> record) => Misfits.Residuals(Assigner, Forms.Map(Copy(record)));

    /// <summary>Up to three values that fit worst, the worst first.</summary>
    public IReadOnlyList<Misfit> MisfitsOf(ReadOnlySpan<double> record) => Misfits.Of(_model, Assigner, Copy(record));

    /// <summary>The features to blame, for an outlier that was answered without them.</summary>
    public Suspects SuspectsOf(ReadOnlySpan<double> record) =>
        _model.Pieces.Count == 0 ? default : (_isolator ??= new(_model)).Of(Forms.Map(Copy(record)));

    /// <summary>
    /// What the other features say that each suspect should read, in the features' order. It is NaN for a counter,
    /// whose last reading is not known here, and for a feature that is no suspect.
    /// </summary>
    public double[] ExpectedOf(ReadOnlySpan<double> record, Suspects suspects)
    {
        double[] mapped = Forms.Map(Copy(record)), expected = new double[record.Length];
        Array.Fill(expected, double.NaN);
        if (_model.Pieces.Count > 0)
        {
            (_explainer ??= new(_model)).Explain(mapped, Placement.Insufficient with { Suspects = suspects }, expected);
            for (int j = 0; j < expected.Length; j++)
            {
                bool isKnown = suspects.Contains(j) && _model.Kinds[j] != FeatureKind.Counter;
                expected[j] = isKnown ? Forms.Unmap(j, expected[j]) : double.NaN;
            }
        }

        return expected;
    }

    private double[] Copy(ReadOnlySpan<double> record)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(record.Length, _model.Features.Count, nameof(record));
        return record.ToArray();
    }

    private Cluster Own(Cluster cluster) => _model.Clusters.Contains(cluster)
        ? cluster
        : throw new ArgumentException("The cluster is not one of this model's.", nameof(cluster));

    private Matrix BasisOf(Cluster cluster) => _bases.TryGetValue(cluster, out Matrix? basis)
        ? basis
        : _bases[cluster] = new ClusterSpan(cluster).Basis(Rows.All(_model.Features.Count));
}
