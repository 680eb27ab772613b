namespace GrassFusion.Shared.Text;

/// <summary>What the parts of a result are called, in tables and in messages.</summary>
internal static class ResultFields
{
    public const string Id = "id", Cluster = "cluster", Status = "status", Confidence = "confidence",
        OutlierScore = "outlier_score", ModelVersion = "model_version";
    public const string Revision = "revision", Values = "values", Deviations = "sd", Reason = "reason";
    public const string Suspects = "suspects", Expected = "expected";

    /// <summary>Enough to tell 0.999999 from 1.</summary>
    public const int ScoreDecimals = 6;

    /// <summary>The <see cref="Revision"/> of a second result. No record gets a third.</summary>
    public const int SecondResult = 1;

    /// <summary>Goes before the name of an input's column or field that a result has too.</summary>
    public const string CollisionPrefix = "input_";

    public static ReadOnlySpan<byte> StatusName(RecordStatus status) => status switch
    {
        RecordStatus.Assigned => "assigned"u8,
        RecordStatus.Outlier => "outlier"u8,
        RecordStatus.Insufficient => "insufficient"u8,
        _ => "rejected"u8,
    };
}
