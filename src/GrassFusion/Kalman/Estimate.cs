namespace GrassFusion.Kalman;

/// <summary>A guess at a value, with its variance.</summary>
internal readonly record struct Estimate(double Mean, double Variance)
{
    public static Estimate Unknown => new(0, double.PositiveInfinity);

    public bool IsKnown => Variance < double.PositiveInfinity;
}
