using GrassFusion.Formats.Messages;

namespace GrassFusion.Cli.Formats.Requests;

/// <summary>How the records of one text were put together, which is how their results are.</summary>
internal enum ListShape
{
    Single,
    Array,
    Lines,
}

/// <summary>A text that was cut into JSON records.</summary>
/// <param name="shape">How they came.</param>
/// <param name="mostRecords">The most that it takes.</param>
internal sealed class RecordList(ListShape shape, int mostRecords)
{
    private readonly List<byte[]> _records = [];

    public ListShape Shape => shape;

    public IReadOnlyList<byte[]> Records => _records;

    /// <summary>Why the records at some indices are empty.</summary>
    public Dictionary<int, string> Problems { get; } = [];

    /// <exception cref="TooManyRecordsException">The list is full.</exception>
    public void Add(ReadOnlySpan<byte> record) => _records.Add(_records.Count < mostRecords
        ? record.ToArray()
        : throw new TooManyRecordsException($"At most {mostRecords} records can be sent at once."));

    /// <summary>Keeps the place of something that is no record.</summary>
    public void AddUnreadable(string problem)
    {
        Add([]);
        Problems[_records.Count - 1] = problem;
    }
}
