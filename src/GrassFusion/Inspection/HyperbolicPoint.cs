namespace GrassFusion.Inspection;

/// <summary>
/// A point of the hyperbolic plane on the hyperboloid t² − x² − y² = 1, where geodesics are simplest, or a tangent to
/// it.
/// </summary>
internal readonly record struct HyperbolicPoint(double T, double X, double Y)
{
    /// <summary>The point's place on the Poincaré disk.</summary>
    public (double X, double Y) OnDisk => (X / (1 + T), Y / (1 + T));

    public static HyperbolicPoint Above(double x, double y) => new(Math.Sqrt(1 + (x * x) + (y * y)), x, y);

    public static HyperbolicPoint operator +(HyperbolicPoint a, HyperbolicPoint b) =>
        new(a.T + b.T, a.X + b.X, a.Y + b.Y);

    public static HyperbolicPoint operator *(double factor, HyperbolicPoint a) =>
        new(factor * a.T, factor * a.X, factor * a.Y);

    /// <summary>
    /// For two points, the hyperbolic cosine of their distance. For a tangent with itself, minus its squared length.
    /// </summary>
    public double Product(HyperbolicPoint other) => (T * other.T) - (X * other.X) - (Y * other.Y);

    /// <summary>Follows a tangent, but no further than <paramref name="longest"/>.</summary>
    public HyperbolicPoint Move(HyperbolicPoint tangent, double longest)
    {
        double length = Math.Sqrt(Math.Max(0, -tangent.Product(tangent))), step = Math.Min(length, longest);
        HyperbolicPoint moved = length > 0 ? (Math.Cosh(step) * this) + (Math.Sinh(step) / length * tangent) : this;
        return Above(moved.X, moved.Y);
    }

    /// <summary>
    /// The point after the translation that takes <paramref name="centre"/> to the origin. Distances stay as they were.
    /// </summary>
    public HyperbolicPoint RelativeTo(HyperbolicPoint centre)
    {
        double along = (((centre.X * X) + (centre.Y * Y)) / (1 + centre.T)) - T;
        return Above(X + (along * centre.X), Y + (along * centre.Y));
    }
}
