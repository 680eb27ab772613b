namespace GrassFusion.Kinds;

/// <summary>What has been learnt or said about one feature's values.</summary>
/// <param name="Transform">Null where the values are modelled as they are.</param>
/// <param name="Sentinels">Values that stand for no reading. The model takes them for gaps.</param>
/// <param name="Evidence">How many values it was learnt from.</param>
internal sealed record FeatureForm(Transform? Transform, double[] Sentinels, int Evidence)
{
    /// <summary>A form that was learnt from this many values stays.</summary>
    public const int Settled = 1024;

    public const int MostSentinels = 4;

    public static FeatureForm Unknown { get; } = new(null, [], 0);

    /// <summary>The kind that the user named.</summary>
    public FeatureKind? Given { get; init; }

    /// <summary>Whether every value was 0 or 1.</summary>
    public bool IsBinary { get; init; }

    /// <summary>Whether many values were all the same.</summary>
    public bool IsConstant { get; init; }

    /// <summary>How often it has been learnt afresh under pieces that were there before.</summary>
    public int Generation { get; init; }

    /// <summary>Whether it joined the stream after the first model. A record by position need not have it.</summary>
    public bool IsLate { get; init; }

    /// <summary>Whether a value is neither a gap nor a sentinel.</summary>
    public bool IsReading(double value) => double.IsFinite(value) && Array.IndexOf(Sentinels, value) < 0;

    /// <summary>Whether a model that was fitted under one form fits under the other.</summary>
    public bool IsLike(FeatureForm other) =>
        Generation == other.Generation && Transform == other.Transform && Sentinels.SequenceEqual(other.Sentinels);
}
