namespace GrassFusion.Kafka.Delivery;

/// <summary>What a message is, which decides what replaces it if Kafka will never take it.</summary>
internal enum OutgoingKind
{
    /// <summary>A first result. A dead letter replaces it.</summary>
    Result,

    /// <summary>A dead letter with the whole message. One with the reason alone replaces it.</summary>
    DeadLetter,

    /// <summary>Feedback, an event or a revision, which may be dropped: the record has its result.</summary>
    Extra,

    /// <summary>Nothing can replace it, so a refusal is a failure.</summary>
    Essential,
}
