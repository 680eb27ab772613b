using GrassFusion.Assignment;
using GrassFusion.Kalman;
using GrassFusion.Models;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.StreamTuning.TimeLearner;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// What a stream remembers for learning its order. Time is learnt afresh at ever longer intervals, and every
/// refinement in between adds the newest records to the forecasts.
/// </summary>
internal sealed class TimeLearner(int features, StreamOrder order)
{
    private History _history = History.ForStream(features);
    private WindowMoments[] _moments = [];
    private long _learnAt;
    private long _forecastAt;
    private long _tracked;
    private bool _isStale;

    public int StoredRecords => _history.Count;

    public static TimeLearner Read(BinaryReader reader, int features, StreamOrder order, TimeModel? time)
    {
        const string What = "a count in the history";
        var learner = new TimeLearner(features, order)
        {
            _learnAt = reader.ReadCounter(What),
            _forecastAt = reader.ReadCounter(What),
            _tracked = reader.ReadCounter(What),
            _isStale = reader.ReadBoolean(),
        };
        var (offered, taken) = (reader.ReadCounter(What), reader.ReadCounter(What));
        var (thinning, count) =
            (reader.ReadCount(History.MostThinning, What), reader.ReadCount(learner._history.Capacity, What));
        BinaryFields.Require(learner._tracked <= taken, What);
        var records = new AnswerTable(features, uncertainty: false);
        for (int row = 0; row < count; row++)
        {
            reader.ReadDoubles(records.Add());
            records.Stamps[row] = new Stamp(reader.ReadUInt64(), reader.ReadDouble());
            BinaryFields.Require(!double.IsInfinity(records.Stamps[row].Time), "a record's time");
        }

        foreach (ref uint hash in learner._history.Units.Smallest.AsSpan())
        {
            hash = reader.ReadUInt32();
        }

        learner._history.Restore(offered, taken, thinning, records);
        if (reader.ReadBoolean())
        {
            BinaryFields.Require(time is not null, "a forecast's moments");
            learner._moments = Array.ConvertAll(time!.Groups, group => ReadMoments(reader, group.Model));
        }

        return learner;
    }

    public void Observe(Stamp stamp, ReadOnlySpan<double> record)
    {
        if (order != StreamOrder.None)
        {
            _history.Offer(stamp, record);
        }
    }

    /// <summary>The history, mapped by a model's forms.</summary>
    public Recording Mapped(SubspaceModel model)
    {
        AnswerTable records = _history.Newest();
        records.MapInPlace(model.Scaling.Forms);
        return new(records);
    }

    public void Forget(Suspects sensors) => _history.Hide(sensors);

    public void Widen(int count) => _history = _history.Widen(count);

    /// <summary>
    /// Keeps to a model that came without its records, until there are enough to learn as good a one.
    /// </summary>
    public void Adopt() => (_moments, _learnAt) = ([], Math.Max(_history.Offered, LearnerOptions.DefaultWarmUpRecords));

    /// <summary>What the next refinement is to do about time, with a copy of the records that it needs.</summary>
    public TimeTask Begin(SubspaceModel? model, RefinementTasks tasks)
    {
        bool isOverruled = order == StreamOrder.Time && model is { IsOrdered: false };
        bool learns = order == StreamOrder.None || isOverruled || _isStale || _history.Offered >= _learnAt;
        long tracked = model is { IsOrdered: true } ? Math.Min(_history.Taken - _tracked, MostTracked) : 0;
        bool forecasts = _isStale || _history.Offered >= _forecastAt;

        // Motion can change while the pieces stay. A stream with neither motion nor a forecast is asked again only now
        // and then.
        bool regroups = model?.Time is { Regimes.Motion: not null } or { Groups: [_, ..] } || (learns && forecasts);
        bool hasHistory = learns || (tasks.Rescale && model?.Scaling.Forms.IsSettled == false)
            || (model is { IsOrdered: true } && (regroups || tasks.Restructure || tasks.BirthPool > 0));
        AnswerTable records = _history.Newest(hasHistory ? int.MaxValue : (int)tracked);
        return new TimeTask(records, learns, forecasts, _isStale, _moments, _history.Offered, _history.Taken)
        {
            Units = _history.Units.Count,
            Fresh = (int)Math.Min(tracked, records.Count),
            CanRegroup = hasHistory
                && (learns || 2 * records.Count >= Math.Min(LearnerOptions.DefaultWarmUpRecords, _history.Capacity)),
            Regroups = regroups,
        };
    }

    public void Complete(TimeTask done)
    {
        (_moments, _isStale, _tracked) = (done.Moments, done.IsStale, done.Taken);
        if (done.Learns)
        {
            _learnAt = TimeTask.NextLearning(done.Offered);
        }

        if (done is { Learns: true, TriesForecast: true })
        {
            // A few records show no gain whatever the stream is like.
            bool isSettled = done.Moments.Length == 0 && done.Offered >= LearnerOptions.DefaultWarmUpRecords;
            _forecastAt = isSettled
                ? done.Offered + Math.Min((ForecastRetry - 1) * done.Offered, StreamTuning.TimeTask.LongestWait)
                : 0;
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_learnAt);
        writer.Write(_forecastAt);
        writer.Write(_tracked);
        writer.Write(_isStale);
        writer.Write(_history.Offered);
        writer.Write(_history.Taken);
        writer.Write(_history.Thinning);
        writer.Write(_history.Count);
        for (int row = 0; row < _history.Count; row++)
        {
            writer.WriteDoubles(_history.Record(row, out Stamp stamp));
            writer.Write(stamp.Unit);
            writer.Write(stamp.Time);
        }

        Array.ForEach(_history.Units.Smallest, writer.Write);
        writer.Write(_moments.Length > 0);
        Array.ForEach(_moments, moments => writer.WriteDoubles(moments.Sums.Data));
    }

    private static WindowMoments ReadMoments(BinaryReader reader, Autoregression model)
    {
        const double Largest = 1e60;
        int side = model.Cells + model.Inputs;
        return new(model.Size, model.Lags, reader.ReadMatrix(side, side, -Largest, Largest, "a forecast's moment"));
    }
}
