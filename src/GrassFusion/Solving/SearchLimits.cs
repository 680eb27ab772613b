namespace GrassFusion.Solving;

/// <summary>The thresholds that every stage of the search for clusters shares.</summary>
internal static class SearchLimits
{
    /// <summary>
    /// With less noise than this share of the variance, the gaps hide no structure that splits and merges would miss.
    /// </summary>
    public const double ExplainedNoise = 0.03;

    /// <summary>The evidence that one more cluster must gain, in nats for each record concerned.</summary>
    public const double LeastGain = 0.3;

    /// <summary>The most clusters found unasked. Real data would always take more, at a cost to every record.</summary>
    public const int MostClusters = 64;

    /// <summary>Fewer records than this are no regime.</summary>
    public const int FewestRecords = 16;
}
