namespace GrassFusion;

/// <summary>Which proxies pull on which.</summary>
public enum FusionWeighting
{
    /// <summary>All pairs alike, from random starts, as in the paper.</summary>
    Uniform,

    /// <summary>Only records that look alike, from starts that their neighbours span.</summary>
    Neighbours,
}
