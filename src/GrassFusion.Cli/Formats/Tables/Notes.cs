namespace GrassFusion.Cli.Formats.Tables;

/// <summary>What the user should know of how the input was read. Each note is told once, from any thread.</summary>
internal sealed class Notes(Action<string>? tell = null)
{
    // More would not be read, and odd input could raise one for every row.
    private const int MostNotes = 50;

    private readonly List<string> _texts = [];
    private readonly HashSet<string> _topics = [];

    public IReadOnlyList<string> All
    {
        get
        {
            lock (_texts)
            {
                return [.. _texts];
            }
        }
    }

    /// <summary>
    /// Adds a note, unless there is one on the same topic. The topic is the text itself if none is given.
    /// </summary>
    public void Add(string text, string? topic = null)
    {
        lock (_texts)
        {
            if (_texts.Count < MostNotes && _topics.Add(topic ?? text))
            {
                _texts.Add(text);
                tell?.Invoke(text);
            }
        }
    }
}
