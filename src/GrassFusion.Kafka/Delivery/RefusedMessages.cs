namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// The messages of refused requests. A broker refuses a whole request for the fault of one message, so they go again in
/// ever smaller groups until that one travels alone. One at a time, the thousands in a request would hold the stream up
/// for minutes.
/// </summary>
internal sealed class RefusedMessages
{
    private readonly List<OutgoingMessage> _messages = [];
    private int _newlyRefused;
    private int _groupSize;

    /// <summary>True from a refusal until the last group is answered. Nothing else may be sent meanwhile.</summary>
    public bool AreOpen { get; private set; }

    /// <summary>
    /// A message that comes back goes ahead of those that were not tried yet, which keeps their order.
    /// </summary>
    public void Add(OutgoingMessage refused)
    {
        _messages.Insert(_newlyRefused++, refused);
        AreOpen = true;
    }

    /// <summary>What to send next, once all that was sent has been answered. Empty when none is left.</summary>
    public List<OutgoingMessage> TakeNextGroup()
    {
        _groupSize = Math.Min(_messages.Count, _newlyRefused > 0 ? Math.Max(1, _newlyRefused / 2) : 2 * _groupSize);
        var group = _messages[.._groupSize];
        _messages.RemoveRange(0, _groupSize);
        group.ForEach(outgoing => outgoing.TravelledAlone = group.Count == 1);
        (_newlyRefused, AreOpen) = (0, group.Count > 0);
        return group;
    }
}
