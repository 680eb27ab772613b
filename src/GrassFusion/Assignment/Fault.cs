namespace GrassFusion.Assignment;

/// <summary>Why an outlier is one.</summary>
internal enum Fault : byte
{
    /// <summary>The record as a whole does not fit, and its suspects fit least.</summary>
    Misfit,

    /// <summary>Its suspects alone are wrong. They count as gaps, and are not learnt from.</summary>
    BrokenSensor,

    /// <summary>It fits, but for a feature that had never moved.</summary>
    MovedConstant,
}
