namespace GrassFusion;

/// <summary>Whether a record's predecessors inform it.</summary>
public enum StreamOrder
{
    /// <summary>Learnt from the data.</summary>
    Auto,

    /// <summary>Each unit's records are a series in time.</summary>
    Time,

    /// <summary>Each record is judged alone.</summary>
    None,
}
