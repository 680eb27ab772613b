using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Models;

/// <summary>
/// Reads the model topic for all parts of a process. Even the learner takes its word for what was published.
/// </summary>
internal sealed class ModelFollower(NodeContext context)
{
    private readonly Lock _gate = new();
    private ModelLog _log = new();
    private long _next;
    private int _restarts;
    private volatile ModelState? _state = context.Frozen is { } frozen ? new(0, 0, null, frozen) : null;
    private Headers? _newestHeaders;
    private bool _hasWarned;

    /// <summary>
    /// Null until the topic has been read to its end, so that nobody answers with an old model or warms up needlessly.
    /// </summary>
    public ModelState? State => _state;

    public SubspaceModel? Model => _state?.Model;

    public void Run(CancellationToken stop)
    {
        if (context.Frozen is { } frozen)
        {
            context.Metrics.ModelInUse(frozen);
            stop.WaitHandle.WaitOne();
            return;
        }

        using var consumer = context.Clients.Reader(context.Topics.Group, context.Topics.Models, Offset.Beginning);
        while (!stop.IsCancellationRequested)
        {
            if (consumer.Poll(Polling.Tick) is not { } message)
            {
                continue;
            }

            if (message.Offset < _next)
            {
                Restart();
            }

            _next = message.Offset + (message.IsPartitionEOF ? 0 : 1);
            if (message.IsPartitionEOF)
            {
                CatchUp();
            }
            else
            {
                Apply(message);
            }
        }
    }

    /// <summary>Waits until the topic has been read to its end once.</summary>
    public ModelState WaitForState(CancellationToken token) => WaitUntil(_ => true, token);

    /// <summary>Waits until the state covers a message, or that message is gone with its topic.</summary>
    /// <param name="offset">Where the message was written.</param>
    /// <param name="before">The state from before that.</param>
    /// <param name="token">Ends the wait.</param>
    public ModelState WaitPast(long offset, ModelState before, CancellationToken token) =>
        WaitUntil(state => state.End > offset || state.Restarts != before.Restarts, token);

    public List<string> KeysBefore(long term)
    {
        lock (_gate)
        {
            return _log.KeysBefore(term);
        }
    }

    private ModelState WaitUntil(Func<ModelState, bool> condition, CancellationToken token)
    {
        while (true)
        {
            if (_state is { } state && condition(state))
            {
                return state;
            }

            context.Time.Sleep(Polling.Moment, token);
        }
    }

    /// <summary>The model stays in use, and the next learner publishes it again.</summary>
    private void Restart()
    {
        context.Logger.TopicRestarted(context.Topics.Models);
        lock (_gate)
        {
            (_log, _restarts) = (new ModelLog(), _restarts + 1);
        }
    }

    /// <summary>The metrics name a model only once workers can see it.</summary>
    private void CatchUp()
    {
        var before = Model;
        _state = new ModelState(_next, _log.Term, _log.Newest ?? _state?.Publication, NewestModel())
        {
            Holder = _log.Holder,
            NextTerm = Math.Max(Math.Max(_next, _log.Term + 1), _state?.NextTerm ?? 0),
            Restarts = _restarts,
            IsProvisional = ProvisionalHeader.IsIn(_newestHeaders),
        };
        if (Model is { } model && model != before)
        {
            context.Metrics.ModelInUse(model);
        }
    }

    private void Apply(Consumed message)
    {
        lock (_gate)
        {
            var before = _log.Newest;
            var isOurs = _log.Apply(Encoding.UTF8.GetString(message.Message.Key ?? []), message.Message.Value);
            if (_log.Newest != before)
            {
                _newestHeaders = message.Message.Headers;
            }

            if (!isOurs && !_hasWarned)
            {
                _hasWarned = true;
                context.Logger.ForeignMessage(message.Topic, message.Offset);
            }
        }
    }

    /// <summary>
    /// A damaged or newer model is a failure: going on from an older one would give its ids out again.
    /// </summary>
    private SubspaceModel? NewestModel()
    {
        if (_log.Newest is not { } newest
            || (_state?.Publication is { } known
                && (known == newest || known.File.AsSpan().SequenceEqual(newest.File))))
        {
            return Model;
        }

        var model = ModelFile.FromBytes(newest.File, $"The newest model on the topic {context.Topics.Models}");
        context.EnsureConfiguredFeaturesAre(model.Features, $"the model on the topic {context.Topics.Models}");
        if (Model is null)
        {
            context.Logger.FirstModel(model.Version, model.Clusters.Count, model.Features.Count);
        }

        ChangesHeader.Read(_newestHeaders, model.Version).ForEach(change => context.Observer?.ClusterChanged(change));
        return model;
    }
}
