namespace GrassFusion.Kafka.Delivery;

/// <summary>
/// The parcels of refused requests. A broker refuses a whole request for the fault of one message, so they go again in
/// ever
/// smaller lots until that one travels alone. One at a time, the thousands in a request would hold the stream up for
/// minutes.
/// </summary>
internal sealed class Suspects
{
    private readonly List<Parcel> _parcels = [];
    private int _newlyRefused;
    private int _lotSize;

    /// <summary>True from a refusal until the last lot has been answered. Nothing else may be sent meanwhile.</summary>
    public bool AreOpen { get; private set; }

    /// <summary>
    /// A parcel that comes back goes ahead of those that were not tried yet, which keeps their order.
    /// </summary>
    public void Add(Parcel refused)
    {
        _parcels.Insert(_newlyRefused++, refused);
        AreOpen = true;
    }

    /// <summary>What to send next, once all that was sent has been answered. Empty when none is left.</summary>
    public List<Parcel> TakeLot()
    {
        _lotSize = Math.Min(_parcels.Count, _newlyRefused > 0 ? Math.Max(1, _newlyRefused / 2) : 2 * _lotSize);
        var lot = _parcels[.._lotSize];
        _parcels.RemoveRange(0, _lotSize);
        lot.ForEach(parcel => parcel.TravelledAlone = lot.Count == 1);
        (_newlyRefused, AreOpen) = (0, lot.Count > 0);
        return lot;
    }
}
