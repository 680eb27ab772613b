namespace GrassFusion.Streaming.Learning;

/// <summary>Notices when records fit a model worse than they did while it was new.</summary>
internal sealed class DriftDetector
{
    private const int WindowRecords = 256;

    /// <summary>
    /// A rise counts at this many standard errors, which chance reaches once in some 300,000 windows.
    /// </summary>
    private const double Significance = 4.5;

    /// <summary>
    /// A model whose fresh records score this high on average was stale, or short of records, from the start.
    /// </summary>
    public const double StaleScore = 0.7;

    private ScoreMoments _first;
    private ScoreMoments _window;

    /// <summary>The scores of all assigned records under this model.</summary>
    public ScoreMoments All { get; private set; }

    public bool Drifting { get; private set; }

    public static DriftDetector Read(BinaryReader reader) =>
        new()
        {
            _first = ScoreMoments.Read(reader),
            _window = ScoreMoments.Read(reader),
            All = ScoreMoments.Read(reader),
            Drifting = reader.ReadBoolean(),
        };

    public void Add(double score)
    {
        (All, _window) = (All.Add(score), _window.Add(score));
        if (_window.Count < WindowRecords)
        {
            return;
        }

        _first = _first.Count == 0 ? _window : _first;
        double error = Math.Sqrt((_first.Variance + _window.Variance) / WindowRecords);
        Drifting |= _window.Mean > StaleScore || _window.Mean > _first.Mean + (Significance * error);
        _window = default;
    }

    public void Write(BinaryWriter writer)
    {
        _first.Write(writer);
        _window.Write(writer);
        All.Write(writer);
        writer.Write(Drifting);
    }
}
