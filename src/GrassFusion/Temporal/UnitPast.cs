using GrassFusion.Alarms;
using GrassFusion.Kalman;

namespace GrassFusion.Temporal;

/// <summary>All that is remembered of one unit, in the terms of one <see cref="TimeModel.Basis"/>.</summary>
internal class UnitPast
{
    private const long NoBasis = -1;

    public long Basis { get; set; } = NoBasis;

    public UnitClock Clock { get; set; } = UnitClock.Unset;

    public AdaptiveThreshold Threshold { get; set; }

    public FeaturePast[] Features { get; set; } = [];

    /// <summary>One for each of the model's groups, or none before the filters have started.</summary>
    public FilterState[] Filters { get; set; } = [];

    /// <summary>Null while the stream has only one cluster.</summary>
    public RegimePast? Regime { get; set; }

    /// <summary>Only a frozen model keeps them, and so they are never stored.</summary>
    public ControlCharts? Charts { get; set; }

    /// <summary>
    /// Forgets a past that is in other terms than this model's, and says whether the unit is now new.
    /// </summary>
    public bool Adopt(TimeModel model)
    {
        bool isNew = Basis != model.Basis || Features.Length != model.Scales.Length;
        if (isNew)
        {
            (Basis, Clock, Threshold, Filters) = (model.Basis, UnitClock.Unset, AdaptiveThreshold.None, []);
            (Regime, Charts) = (null, null);
            Features = Features.Length == model.Scales.Length ? Features : new FeaturePast[model.Scales.Length];
            Array.Fill(Features, FeaturePast.None);
        }

        return isNew;
    }

    public void Forget() => Basis = NoBasis;

    public UnitPast Clone() => new()
    {
        Basis = Basis,
        Clock = Clock,
        Threshold = Threshold,
        Regime = Regime?.Clone(),
        Features = [.. Features],
        Filters = Array.ConvertAll(Filters, filter => filter.Clone()),
    };
}

/// <summary>What a unit remembers of one feature.</summary>
internal struct FeaturePast
{
    /// <summary>Its last value.</summary>
    public Neighbour Value;

    /// <summary>What the subspaces left of it, in the last record that was no outlier.</summary>
    public Neighbour Residual;

    /// <summary>The activity, whose sign holds a flag: a fleet has millions of these.</summary>
    private float _activity;

    public static FeaturePast None => new() { Value = Neighbour.None, Residual = Neighbour.None, Activity = 1 };

    /// <summary>
    /// Whether its last reading was far out of range. One such is passed over, and a second is believed.
    /// </summary>
    public bool WasWild
    {
        readonly get => float.IsNegative(_activity);
        set => _activity = float.CopySign(_activity, value ? -1 : 1);
    }

    /// <summary>The size of its last few steps, as a multiple of the usual squared step.</summary>
    public float Activity
    {
        readonly get => Math.Abs(_activity);
        set => _activity = float.CopySign(value, _activity);
    }

}
