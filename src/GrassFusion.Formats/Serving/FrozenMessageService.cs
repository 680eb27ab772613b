using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Episodes;
using GrassFusion.Streaming;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Formats.Serving;

/// <summary>Answers messages with a saved model, and learns nothing: <c>serve --model</c> without Kafka.</summary>
internal sealed class FrozenMessageService : IMessageService, IHealthCheck
{
    private readonly Lock _gate = new();
    private readonly RecentEvents _events = new();
    private readonly MessageEpisodes _episodes = new();
    private readonly RecordPipeline _pipeline;
    private readonly MessageReader _reader;
    private readonly StreamMetrics _metrics;
    private readonly IAnswerObserver? _observer;
    private readonly bool _uncertainty;
    private long _records;

    public FrozenMessageService(
        FrozenModel frozen,
        IOptions<GrassFusionOptions> stream,
        IOptions<MessageOptions> messages,
        StreamMetrics metrics,
        ILoggerFactory loggers,
        IAnswerObserver? observer = null)
    {
        var options = stream.Value;
        (_metrics, _observer, _uncertainty) = (metrics, observer, options.Uncertainty);
        _pipeline = new(frozen.Model, options, new(options.MaxUnits), isFrozen: true);
        Model = _pipeline.Model!;
        var monitor = new StreamMonitor(options, metrics, loggers.CreateLogger(StreamMonitor.LogCategory));
        _reader = new(new MessageFeatures(Model.Features, Model), messages.Value, monitor.UnknownFeature);
        metrics.ModelInUse(Model);
    }

    public SubspaceModel Model { get; }

    /// <summary>Nothing runs between requests, so nothing can fail there.</summary>
    public Task Completion => Task.CompletedTask;

    public IReadOnlyList<StreamEvent> Events() => _events.After(_episodes.Open());

    public Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token)
    {
        lock (_gate)
        {
            var batch = MessageBatch.Of(messages, _reader, _uncertainty);
            for (var index = 0; index < messages.Count; index++)
            {
                batch.NameIfAnonymous(index, ++_records);
            }

            _pipeline.Answer(batch.Records);
            foreach (var found in _episodes.Observe(batch, index => batch.NameOf(index)))
            {
                _events.Add(found);
                _metrics.Found(found);
            }

            _metrics.Answered(batch.Records);
            _observer?.Observe(Model, batch.Records, index => batch.Messages[index].IdText!);
            return Task.FromResult(batch);
        }
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken) =>
        Task.FromResult(HealthCheckResult.Healthy(
            FormattableString.Invariant($"Answering with model {Model.Version}.")));
}
