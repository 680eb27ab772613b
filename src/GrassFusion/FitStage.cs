namespace GrassFusion;

/// <summary>The stages of a fit, in their order. Each is reported as it begins.</summary>
public enum FitStage
{
    /// <summary>Finding each feature's kind and scale.</summary>
    Kinds,

    /// <summary>Searching for the subspaces, which usually takes longest.</summary>
    Subspaces,

    /// <summary>Learning how records follow each other in time. A fit without order skips it.</summary>
    Order,

    /// <summary>Joining the subspaces into clusters.</summary>
    Clusters,
}
