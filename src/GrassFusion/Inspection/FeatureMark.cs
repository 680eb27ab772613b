namespace GrassFusion.Inspection;

/// <summary>A feature that sets a cluster apart.</summary>
/// <param name="Name">The feature.</param>
/// <param name="Kind">
/// <c>high</c> or <c>low</c> if its mean does so, and <c>wide</c> or <c>steady</c> if its standard deviation does.
/// </param>
/// <param name="Here">That mean or deviation in the cluster.</param>
/// <param name="Overall">The same in the whole model.</param>
public sealed record FeatureMark(string Name, string Kind, double Here, double Overall);
