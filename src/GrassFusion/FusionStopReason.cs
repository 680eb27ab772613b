namespace GrassFusion;

/// <summary>Why the fusion of proxies ended.</summary>
public enum FusionStopReason
{
    /// <summary>It took all the steps it was allowed.</summary>
    StepLimit,

    /// <summary>The objective had stopped changing.</summary>
    Plateau,

    /// <summary>No step along the gradient lowered the objective.</summary>
    NoDescent,
}
