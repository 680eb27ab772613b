using System.Runtime.CompilerServices;
using GrassFusion.Kernels;
using GrassFusion.Kinds;

namespace GrassFusion.Completion;

/// <summary>
/// Takes features from the user's units to standardised ones and back. A feature that was constant has scale
/// zero, and one never seen has no centre either; the subspaces ignore both.
/// </summary>
internal sealed class FeatureScaling
{
    private const double LargestValue = Standardisation.LargestValue;

    private readonly double[] _inverseScales;

    public FeatureScaling(
        double[] centres, double[] scales, double[] floors, double[] ceilings, FeatureForms? forms = null)
    {
        Forms = forms ?? FeatureForms.Plain(centres.Length);
        (Centres, Scales, Floors, Ceilings) = (centres, scales, floors, ceilings);
        _inverseScales = new double[scales.Length];
        for (int j = 0; j < scales.Length; j++)
        {
            _inverseScales[j] = scales[j] > 0 ? 1 / scales[j] : double.NaN;
            ModelledCount += scales[j] > 0 ? 1 : 0;
        }
    }

    /// <summary>They come first: all else here is about mapped values.</summary>
    public FeatureForms Forms { get; }

    public double[] Centres { get; }

    public double[] Scales { get; }

    /// <summary>The least value that a feature can take, or −∞. No fill is lower.</summary>
    public double[] Floors { get; }

    /// <summary>The same for the greatest value, or +∞.</summary>
    public double[] Ceilings { get; }

    public int FeatureCount => Centres.Length;

    public int ModelledCount { get; }

    /// <summary>No feature has had a value.</summary>
    public bool KnowsNothing => Array.TrueForAll(Centres, double.IsNaN);

    public bool IsModelled(int feature) => Scales[feature] > 0;

    public FeatureKind KindOf(int feature) => Forms[feature] switch
    {
        { Given: { } kind } => kind,
        { Transform: AngleTransform } => FeatureKind.Angle,
        { Transform: CounterTransform } => FeatureKind.Counter,
        { IsBinary: true } when Floors[feature] == 0 && Ceilings[feature] == 1 => FeatureKind.Binary,
        _ when IsModelled(feature) && double.IsFinite(Floors[feature] + Ceilings[feature]) => FeatureKind.Bounded,
        _ => Floors[feature] >= 0 ? FeatureKind.Positive : FeatureKind.Real,
    };

    /// <summary>
    /// This scaling under other forms, of as many features or more. One that is new or changed is unknown.
    /// </summary>
    public FeatureScaling Under(FeatureForms forms)
    {
        double[] Keep(double[] values, double unknown) =>
            Array.ConvertAll(
                Rows.All(forms.Count), j => j < FeatureCount && forms[j].IsLike(Forms[j]) ? values[j] : unknown);
        return forms == Forms ? this : new(
            Keep(Centres, double.NaN), Keep(Scales, 0), Keep(Floors, double.NegativeInfinity),
            Keep(Ceilings, double.PositiveInfinity), forms);
    }

    /// <summary>
    /// Lists a record's observed, modelled cells in standardised units and returns their number.
    /// Both destinations need room for every feature.
    /// </summary>
    public int Standardise(ReadOnlySpan<double> record, Span<int> features, Span<double> values) =>
        Standardisation.ListCells(record, Centres, _inverseScales, features, values);

    public SparseRecords Standardise(IReadOnlyList<ReadOnlyMemory<double>> records, CellStore? store = null)
    {
        int cells = 0;
        foreach (ReadOnlyMemory<double> record in records)
        {
            cells = checked(cells + CountFinite(record.Span));
        }

        return Standardise(records.Count, cells, i => records[i], store);
    }

    /// <summary>The same for records that are made one at a time, and have this many observed cells in all.</summary>
    public SparseRecords Standardise(
        int count, int cells, Func<int, ReadOnlyMemory<double>> recordAt, CellStore? store = null)
    {
        (store ??= new CellStore()).Reserve(checked(cells + FeatureCount));
        int[] starts = new int[count + 1], features = store.Features;
        double[] values = store.Values;
        for (int i = 0; i < count; i++)
        {
            starts[i + 1] =
                starts[i] + Standardise(recordAt(i).Span, features.AsSpan(starts[i]), values.AsSpan(starts[i]));
        }

        double[] origin = Array.ConvertAll(Rows.All(FeatureCount), j =>
            IsModelled(j) ? Math.Clamp(-Centres[j] / Scales[j], -LargestValue, LargestValue) : 0);
        return new SparseRecords(
            new FeatureProfile(origin, features.AsSpan(0, starts[^1]), values), starts, features, values);
    }

    private static int CountFinite(ReadOnlySpan<double> record)
    {
        int count = 0;
        foreach (double value in record)
        {
            count += Unsafe.BitCast<bool, byte>(Math.Abs(value) <= double.MaxValue);
        }

        return count;
    }
}
