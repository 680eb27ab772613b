using static GrassFusion.Tuning.StreamTuning.DriftDetector;

namespace GrassFusion.Streaming.Learning;

/// <summary>Notices when records fit a model worse than they did while it was new.</summary>
internal sealed class DriftDetector
{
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
