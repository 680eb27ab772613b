namespace GrassFusion;

/// <summary>What values a feature can take, which decides how it is modelled and filled.</summary>
public enum FeatureKind
{
    /// <summary>Any number.</summary>
    Real,

    /// <summary>Zero or more. One with a long upper tail is modelled by its logarithm.</summary>
    Positive,

    /// <summary>Between two limits, such as a percentage.</summary>
    Bounded,

    /// <summary>A direction in degrees or radians, which wraps round.</summary>
    Angle,

    /// <summary>0 or 1. A fill is the chance of a 1.</summary>
    Binary,

    /// <summary>A running total, such as an energy meter's, which is modelled by its steps.</summary>
    Counter,
}
