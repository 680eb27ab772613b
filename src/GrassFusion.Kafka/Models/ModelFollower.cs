using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;
using GrassFusion.Streaming;

namespace GrassFusion.Kafka.Models;

/// <summary>Reads the model topic for all parts of a process. Even the learner takes its word for what was published.</summary>
internal sealed class ModelFollower(NodeContext context)
{
    private readonly ModelLog _log = new();
    private volatile ModelState? _state;
    private Headers? _newestHeaders;
    private bool _hasWarned;

    /// <summary>Null until the topic has been read to its end, so that nobody answers with an old model or warms up needlessly.</summary>
    public ModelState? State => _state;

    public SubspaceModel? Model => _state?.Model;

    public void Run(CancellationToken stop)
    {
        using var consumer = context.Clients.Reader(context.Topics.Group, context.Topics.Models, Offset.Beginning);
        while (!stop.IsCancellationRequested)
        {
            switch (context.Clients.Poll(consumer, Waiting.Tick))
            {
                case { IsPartitionEOF: true } end:
                    CatchUp(end.Offset);
                    break;
                case { } message:
                    Apply(message);
                    break;
            }
        }
    }

    /// <summary>Waits until the topic has been read to its end once.</summary>
    public void WaitForState(CancellationToken token) => WaitPast(-1, token);

    /// <summary>Waits until the state covers the message at this offset.</summary>
    public ModelState WaitPast(long offset, CancellationToken token)
    {
        while (true)
        {
            if (_state is { } state && state.End > offset)
            {
                return state;
            }

            context.Time.Sleep(Waiting.Moment, token);
        }
    }

    public List<string> KeysBefore(long term)
    {
        lock (_log)
        {
            return _log.KeysBefore(term);
        }
    }

    /// <summary>The metrics name a model only once workers can see it.</summary>
    private void CatchUp(long end)
    {
        var before = Model;
        _state = new ModelState(end, _log.Term, _log.Newest, NewestModel());
        if (Model is { } model && model != before)
        {
            context.Metrics.ModelInUse(model);
        }
    }

    private void Apply(Consumed message)
    {
        lock (_log)
        {
            var before = _log.Newest;
            var isOurs = _log.Apply(message.Offset, Encoding.UTF8.GetString(message.Message.Key ?? []), message.Message.Value);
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

    /// <summary>A damaged or newer model is a failure: going on from an older one would give its ids out again.</summary>
    private SubspaceModel? NewestModel()
    {
        if (_log.Newest is not { } newest || (_state?.Publication is { } known && (known == newest || known.File.AsSpan().SequenceEqual(newest.File))))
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
