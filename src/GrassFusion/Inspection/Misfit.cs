namespace GrassFusion.Inspection;

/// <summary>A value that makes its record strange.</summary>
/// <param name="Name">The feature.</param>
/// <param name="Value">What it read.</param>
/// <param name="Expected">What the other features suggest.</param>
/// <param name="Deviations">The difference, in standard deviations of that suggestion.</param>
public sealed record Misfit(string Name, double Value, double Expected, float Deviations);
