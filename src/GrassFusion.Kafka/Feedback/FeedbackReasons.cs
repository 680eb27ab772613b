namespace GrassFusion.Kafka.Feedback;

/// <summary>Why a record was forwarded. The numbers are stored.</summary>
[Flags]
internal enum FeedbackReasons : byte
{
    None = 0,

    /// <summary>It is part of the fair sample.</summary>
    Sampled = 1,

    /// <summary>Its first result said that it is an outlier.</summary>
    Outlier = 2,

    /// <summary>It waits at its worker for a model.</summary>
    Waiting = 4,

    /// <summary>Its key and headers came along, so that it can get a revision.</summary>
    Revisable = 8,

    /// <summary>
    /// It follows the last forwarded record of its unit and its run, so that time can be learnt from it.
    /// </summary>
    InRun = 16,

    /// <summary>It was decoded from Avro, which its revision is written in.</summary>
    FromAvro = 32,

    /// <summary>It came under a JSON Schema, as its revision does.</summary>
    FromJsonSchema = 64,
}
