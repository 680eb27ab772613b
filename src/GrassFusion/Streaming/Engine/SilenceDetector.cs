namespace GrassFusion.Streaming.Engine;

/// <summary>Notices a feature that has stopped: one that is silent for far longer than it ever was.</summary>
/// <param name="changed">Hears of a feature by its place.</param>
internal sealed class SilenceDetector(Action<int, FeatureChange> changed)
{
    /// <summary>A silence counts from this many records, plus this many times the feature's longest so far.</summary>
    private const int LeastSilence = 1000, Patience = 10;

    private Heard[] _features = [];
    private long _records;

    /// <param name="batch">The next records.</param>
    /// <param name="model">A feature that it has never seen cannot stop.</param>
    public void Observe(RecordBatch batch, SubspaceModel? model)
    {
        Array.Resize(ref _features, batch.Features);
        for (var feature = 0; feature < _features.Length; feature++)
        {
            // From both ends, which for most features reads two values.
            var (first, last) = (0, batch.Count - 1);
            while (first <= last && !double.IsFinite(batch.Values[(first * batch.Features) + feature]))
            {
                first++;
            }

            while (last > first && !double.IsFinite(batch.Values[(last * batch.Features) + feature]))
            {
                last--;
            }

            ref var heard = ref _features[feature];
            if (first <= last)
            {
                var isUsual = heard is { IsStopped: false, Last: > 0 };
                heard.Longest = Math.Max(heard.Longest, isUsual ? _records + first - heard.Last : 0);
                heard.Last = _records + last + 1;
                Set(feature, isStopped: false);
            }
            else if (_records + batch.Count - heard.Last > LeastSilence + (Patience * heard.Longest)
                && (heard.Last > 0 || model?.Scaling.IsModelled(feature) == true))
            {
                Set(feature, isStopped: true);
            }
        }

        _records += batch.Count;
    }

    private void Set(int feature, bool isStopped)
    {
        if (_features[feature].IsStopped != isStopped)
        {
            _features[feature].IsStopped = isStopped;
            changed(feature, isStopped ? FeatureChange.Stopped : FeatureChange.Resumed);
        }
    }

    private record struct Heard(long Last, long Longest, bool IsStopped);
}
