using MathNet.Numerics.Distributions;

namespace GrassFusion.Alarms;

/// <summary>How records are judged, beside what the model says.</summary>
/// <param name="IsFrozen">Whether the model is a fixed baseline, from which creeping away is a departure too.</param>
/// <param name="Rate">The share of healthy records that may be flagged, or null for the model's own threshold.</param>
/// <param name="Explains">Whether each value gets an expected one.</param>
internal readonly record struct AlarmSettings(bool IsFrozen = false, double? Rate = null, bool Explains = false)
{
    /// <summary>
    /// The model with the threshold for this rate. Its own is that of a normal score, stretched to fit the stream.
    /// </summary>
    public SubspaceModel ApplyTo(SubspaceModel model) =>
        Rate is { } rate && !(IsFrozen && model.Time?.Baseline is not null)
        ? model.WithThreshold(model.OutlierThreshold * NormalScore(rate) / SubspaceModel.LeastOutlierThreshold)
        : model;

    private static double NormalScore(double rate) => -Normal.InvCDF(0, 1, rate);
}
