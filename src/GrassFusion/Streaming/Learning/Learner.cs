using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Models;
using GrassFusion.TimeLearning;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// What a stream remembers between refinements. Observing a record is cheap, and all heavy work is left to a
/// <see cref="Refinement"/>, which may run on another thread. It has no clock, and serves one caller at a time.
/// </summary>
internal sealed class Learner
{
    private readonly LearnerOptions _options;
    private readonly CellStorePool _stores = new();
    private Reservoir _reservoir;
    private OutlierQueue _outliers;
    private RefinementSchedule _schedule;
    private IReadOnlyList<RetiredPiece> _retired = [];
    private int[] _unmodelled = [];
    private bool _hasLimits;
    private long _serial;
    private TimeLearner _time;

    public Learner(IReadOnlyList<string> features, LearnerOptions options)
    {
        (Features, _options) = (features, options);
        (_reservoir, _outliers, _schedule) =
            (new(options.Solver.Seed), new(options.OutlierQueueCapacity), new(options));
        _time = new(features.Count, options.Solver.Order);
        _reservoir.Replace(
            new() { [Reservoir.Unplaced] = new Stratum(ReservoirPlan.CapacityFor(features.Count)) }, _serial);
    }

    public IReadOnlyList<string> Features { get; private set; }

    public SubspaceModel? Model { get; private set; }

    public SensorFaults Faults { get; private set; } = new();

    public long RecordsSeen { get; private set; }

    public int QueuedOutliers => _outliers.Count;

    public int ReservoirRecords => _reservoir.Count;

    /// <summary>All that a checkpoint would hold.</summary>
    public int StoredRecords => _reservoir.Count + _outliers.Count + _time.StoredRecords;

    /// <summary>By count, by drift, or because outliers have piled up.</summary>
    public bool IsRefinementDue => _schedule.IsDue(RecordsSeen, Model?.Time is { Groups: [] });

    /// <exception cref="InvalidDataException">A field is out of range.</exception>
    /// <exception cref="EndOfStreamException">The bytes end early.</exception>
    public static Learner Read(BinaryReader reader, LearnerOptions options, int format = ModelCodec.Format)
    {
        var learner = new Learner(ModelCodec.ReadFeatures(reader), options);
        int features = learner.Features.Count;
        learner.RecordsSeen = reader.ReadCounter("the number of records seen");
        learner._serial = reader.ReadCounter("the number of records stored");
        if (reader.ReadBoolean())
        {
            learner.Serve(ModelCodec.Read(reader, format));
            BinaryFields.Require(learner.Model!.Features.SequenceEqual(learner.Features), "a feature of the model");
        }

        HashSet<int> ids = [.. learner.Model?.Pieces.Select(cluster => cluster.Id) ?? []];
        learner._reservoir = Reservoir.Read(reader, features, options.Solver.Seed, format);
        BinaryFields.Require(learner._reservoir.HasPartsFor(ids), "a cluster id in the reservoir");
        var retired = new RetiredPiece[reader.ReadCount(RetiredPiece.MostKept, "the number of retired clusters")];
        for (int k = 0; k < retired.Length; k++)
        {
            retired[k] = new RetiredPiece(
                reader.ReadCount((learner.Model?.NextPieceId ?? 0) - 1, "a retired cluster's id"),
                ModelCodec.ReadSubspace(reader, features));
            retired[k] = format >= 2 ? retired[k] with { Cluster = reader.ReadInt32() } : retired[k];
            BinaryFields.Require(
                retired[k].Cluster >= -1 && retired[k].Cluster < learner.Model!.NextClusterId,
                "a retired cluster's id");
            BinaryFields.Require(ids.Add(retired[k].Id), "a retired cluster's id");
        }

        learner._retired = retired;
        learner._outliers = OutlierQueue.Read(reader, features, options.OutlierQueueCapacity, format);
        learner._schedule = RefinementSchedule.Read(reader, options);
        if (format >= 2)
        {
            learner._time = TimeLearner.Read(reader, features, options.Solver.Order, learner.Model?.Time);
            learner.Faults = SensorFaults.Read(reader, features);
        }
        else
        {
            learner._time.Adopt();
        }

        return learner;
    }

    /// <summary>Reads only as far as the model, if there is one.</summary>
    public static SubspaceModel? ReadModel(BinaryReader reader, int format)
    {
        ModelCodec.ReadFeatures(reader);
        reader.BaseStream.Position += 2 * sizeof(long);
        return reader.ReadBoolean() ? ModelCodec.Read(reader, format) : null;
    }

    /// <summary>Takes a record that came before the first model.</summary>
    public void ObserveWarmUp(ReadOnlySpan<double> record) => Observe(record, Placement.Insufficient, origin: null);

    /// <summary>
    /// Takes a record with the model's answer. An outlier's <paramref name="origin"/> comes back in its
    /// <see cref="Revision"/>.
    /// </summary>
    public void Observe(ReadOnlySpan<double> record, in Placement placement, byte[]? origin) =>
        Observe(
            record,
            Model?.Scaling.Forms is { IsIdentity: false } forms ? forms.Map(record.ToArray()) : record,
            placement,
            origin);

    /// <summary>The same, for a record that the model's forms have mapped in its place in the stream.</summary>
    public void Observe(
        ReadOnlySpan<double> record, ReadOnlySpan<double> mapped, in Placement placement, byte[]? origin)
    {
        RecordsSeen++;
        _serial++;
        bool news = HasUnmodelledValue(mapped);
        if (!placement.HasCluster && Model is { Pieces.Count: > 0 } && !news)
        {
            return;
        }

        bool assigned = placement.Status == RecordStatus.Assigned;
        Stratum stratum = _reservoir.PartFor(assigned ? placement.Piece : Reservoir.Unplaced);
        stratum.Arrivals++;
        if (assigned)
        {
            stratum.LastSeen = RecordsSeen;
            stratum.ScoreSum += placement.OutlierScore;
            _schedule.Drift.Add(placement.OutlierScore);
        }

        StoredRecord? stored = placement.Status == RecordStatus.Outlier ? Enqueue(Store(record, mapped), origin) : null;
        double priority = _reservoir.NextPriority(_serial, _schedule.HalfLife);
        if (stratum.Takes(priority))
        {
            stratum.Offer(new Sample(stored ?? Store(record, mapped), priority));
        }
    }

    /// <summary>Takes a record that follows the last one of its unit, for learning time alone.</summary>
    public void ObserveInOrder(Stamp stamp, ReadOnlySpan<double> record) => _time.Observe(stamp, record);

    /// <summary>Takes an outlier that is not part of the fair sample of the stream.</summary>
    public void ObserveOutlier(ReadOnlySpan<double> record, in Placement placement, byte[]? origin)
    {
        if (placement.Status == RecordStatus.Outlier)
        {
            _serial++;
            Enqueue(new(_serial, record.ToArray()), origin);
        }
    }

    /// <summary>
    /// Changes nothing, so a refinement that fails is simply dropped. Records may be observed while it runs.
    /// </summary>
    public Refinement BeginRefinement()
    {
        RefinementTasks tasks =
            _schedule.Tasks(RecordsSeen, Model is null || RefinementSearch.IsUnexplained(Model.Pieces));
        var snapshot = new LearnerSnapshot(
            Features,
            _options,
            Model,
            _retired,
            _reservoir.Snapshot(),
            _outliers.Snapshot(),
            tasks,
            _schedule.Drift.All,
            RecordsSeen,
            _serial,
            _reservoir.Clock,
            _time.Begin(Model, tasks));
        return new Refinement(snapshot, _stores);
    }

    public LearnerUpdate Complete(RefinementOutcome outcome)
    {
        Serve(outcome.Update.Model);
        _retired = outcome.Retired;
        _reservoir.Replace(outcome.Strata, outcome.LastSerial);
        _outliers.Remove(outcome.Placed);
        _time.Complete(outcome.Time);
        _schedule.Complete(RecordsSeen, outcome.Tasks, outcome.Work, _outliers.Count);
        return outcome.Update;
    }

    /// <summary>Goes on from a model that was learned elsewhere, with its ids and without its records.</summary>
    public void Adopt(SubspaceModel model)
    {
        Serve(model);
        _retired = [.. _retired.Where(retired => retired.Id < model.NextPieceId && retired.Cluster < model.NextClusterId
            && model.Pieces.All(cluster => cluster.Id != retired.Id))];
        int quota = ReservoirPlan.CapacityFor(Features.Count) / (model.Pieces.Count + 1);
        Dictionary<int, Stratum> strata = model.Pieces.ToDictionary(
            cluster => cluster.Id, _ => new Stratum(quota) { Carried = true, LastSeen = RecordsSeen });
        strata[Reservoir.Unplaced] = new Stratum(quota);
        _reservoir.Replace(strata, _serial);
        _schedule.Adopt(RecordsSeen);
        _time.Adopt();
    }

    /// <summary>Takes further features, which all earlier records lack. No refinement may be under way.</summary>
    /// <param name="features">The old ones, and then the new.</param>
    public void Widen(IReadOnlyList<string> features)
    {
        Features = features;
        StoredRecord Pad(StoredRecord record) =>
            record with { Values = Widening.Pad(record.Values, features.Count, double.NaN) };
        _reservoir.Change(Pad);
        _outliers.Change(Pad);
        _time.Widen(features.Count);
        _retired = [.. _retired.Select(piece => piece with { Subspace = Widening.Of(piece.Subspace, features.Count) })];
        _schedule.ShortenMemory();
        if (Model is not null)
        {
            Serve(Widening.Of(Model, features));
        }
    }

    /// <summary>
    /// Forgets what some sensors read, to learn them afresh under the same pieces. No refinement may be under way.
    /// </summary>
    public void Replace(Suspects sensors)
    {
        _reservoir.Change(record =>
        {
            StoredRecord copy = record with { Values = [.. record.Values] };
            sensors.Hide(copy.Values);
            return copy;
        });
        _time.Forget(sensors);
        _schedule.ShortenMemory();
        Serve(Widening.Without(Model!, sensors));
    }

    /// <summary>The model with limits for alarms, for use as a frozen one.</summary>
    public SubspaceModel? Freeze(CancellationToken token) =>
        Model is { IsOrdered: true }
            ? BaselineFit.AddTo(Model, _time.Mapped(Model), new(_options.Solver.Threads, token))
            : Model;

    /// <summary>Before any record: takes over the versions and ids of a model that is given up.</summary>
    public void InheritIds(SubspaceModel model) => Serve(Widening.Blank(model, Features));

    /// <summary>Writes all that a later <see cref="Read"/> needs to go on exactly as this learner would.</summary>
    public void Write(BinaryWriter writer)
    {
        ModelCodec.WriteFeatures(writer, Features);
        writer.Write(RecordsSeen);
        writer.Write(_serial);
        writer.Write(Model is not null);
        if (Model is not null)
        {
            ModelCodec.Write(writer, Model);
        }

        _reservoir.Write(writer);
        writer.Write(_retired.Count);
        foreach (RetiredPiece retired in _retired)
        {
            writer.Write(retired.Id);
            ModelCodec.WriteSubspace(writer, retired.Subspace);
            writer.Write(retired.Cluster);
        }

        _outliers.Write(writer);
        _schedule.Write(writer);
        _time.Write(writer);
        Faults.Write(writer);
    }

    private void Serve(SubspaceModel model)
    {
        Model = model;
        _unmodelled = Rows.Where(model.Features.Count, j => !model.Scaling.IsModelled(j));
        _hasLimits = model.Scaling.Floors.Any(double.IsFinite) || model.Scaling.Ceilings.Any(double.IsFinite);
    }

    private StoredRecord Store(ReadOnlySpan<double> record, ReadOnlySpan<double> mapped) =>
        new(_serial, record.ToArray(), Model?.Scaling.Forms.StepsOf(mapped));

    private StoredRecord Enqueue(StoredRecord stored, byte[]? origin)
    {
        _outliers.Add(new QueuedOutlier(stored, origin));
        _schedule.CountOutlier();
        return stored;
    }

    /// <summary>
    /// Whether a feature that was constant or unseen has a new value here, or any has passed a limit.
    /// </summary>
    private bool HasUnmodelledValue(ReadOnlySpan<double> record)
    {
        foreach (int feature in _unmodelled)
        {
            if (double.IsFinite(record[feature]) && record[feature] != Model!.Scaling.Centres[feature])
            {
                _schedule.CountUnmodelledValue();
                return true;
            }
        }

        if (_hasLimits && Vectors.AnyOutside(record, Model!.Scaling.Floors, Model.Scaling.Ceilings))
        {
            _schedule.CountUnmodelledValue();
            return true;
        }

        return false;
    }
}
