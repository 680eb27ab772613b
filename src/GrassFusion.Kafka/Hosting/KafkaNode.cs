using Confluent.Kafka.Admin;
using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Delivery;
using GrassFusion.Kafka.Learning;
using GrassFusion.Kafka.Models;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;
using GrassFusion.Kafka.Working;
using GrassFusion.Streaming;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Hosting;

/// <summary>
/// One process of a group: starts its loops in order, and stops them all when the host stops or one fails.
/// </summary>
internal sealed class KafkaNode : IHostedService, IMessageService, IDisposable
{
    private const int FailureExitCode = 1;

    private readonly NodeContext _context;
    private readonly IHostApplicationLifetime _lifetime;
    private readonly ModelFollower _models;
    private readonly RequestAnswerer _requests;
    private readonly CancellationTokenSource _stop;

    public KafkaNode(NodeContext context, IHostApplicationLifetime lifetime)
    {
        (_context, _lifetime) = (context, lifetime);
        _models = new ModelFollower(context);
        _requests = new RequestAnswerer(context, _models);

        // Draining starts at the signal, beside whatever else the host stops first.
        _stop = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
    }

    public SubspaceModel? Model => _models.Model;

    public Task Completion { get; private set; } = Task.CompletedTask;

    public bool IsStopping => _stop.IsCancellationRequested;

    public string? Stall => _context.Clients.Progress.Stalls is [_, ..] stalls ? string.Join(' ', stalls) : null;

    public bool HasReadModels => _models.State is not null;

    public IReadOnlyList<StreamEvent> Events() => _context.Events.List();

    public Task StartAsync(CancellationToken cancellationToken)
    {
        // Made here so that settings which the client refuses stop the host from starting.
        var brokers = new BrokerWatch(_context.Clients.Admin(), _context.Clients, _context.Logger, _context.Time)
        {
            Reachable = answered => _context.Status.IsConnected = answered,
        };
        Completion = RunAsync(brokers);
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await Completion.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!Completion.IsCompleted)
        {
            _context.Logger.DrainIncomplete();
        }
    }

    public async Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(token, _stop.Token);
        return await _requests.AnswerAsync(messages, either.Token).ConfigureAwait(false);
    }

    /// <summary>The token source stays: the loops may still be winding down, and it holds nothing but memory.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        _requests.Dispose();
    }

    private async Task RunAsync(BrokerWatch brokers)
    {
        try
        {
            using (brokers)
            {
                await ServeAsync(brokers).ConfigureAwait(false);
            }

            _context.Logger.Stopped();
        }
        catch (Exception error)
        {
            var isExplained = error
                is IOException or InvalidDataException or UnauthorizedAccessException or OptionsValidationException;
            _context.Logger.Failed(_context.Clients.Settings.Redact(error.Message), isExplained ? null : error);
            Environment.ExitCode = FailureExitCode;
            _lifetime.StopApplication();
            throw;
        }
    }

    private async Task ServeAsync(BrokerWatch brokers)
    {
        var topics = _context.Topics;
        OutgoingFactory? factory = null;
        await Polling.OnOwnThread(stop => factory = PrepareTopics(brokers, stop), _stop.Token).ConfigureAwait(false);
        if (factory is null)
        {
            return;
        }

        // These two outlive the others, which need them to drain.
        using var done = new CancellationTokenSource();
        Task[] support =
        [
            Polling.OnOwnThread(_models.Run, done.Token),
            Polling.OnOwnThread(stop => Watch(brokers, stop), done.Token),
        ];
        List<Task> roles = [];
        if (_context.Kafka.Role != KafkaRole.Learner)
        {
            roles.Add(Polling.OnOwnThread(stop => Work(factory, stop), _stop.Token));
        }

        if (_context.Kafka.Role != KafkaRole.Worker && _context.Frozen is null)
        {
            roles.Add(Polling.OnOwnThread(
                new Election(_context, stop => LearnerTerm.Serve(_context, factory, _models, stop)).Run,
                _stop.Token));
        }

        _context.Logger.Serving(_context.Kafka.InputTopic, topics.Output, topics.Group, _context.Kafka.Role);
        var first = await Task.WhenAny([.. roles, .. support, _context.Clients.Failure]).ConfigureAwait(false);
        await _stop.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(roles).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await done.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(support).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first.ConfigureAwait(false);
        await Task.WhenAll([.. roles, .. support]).ConfigureAwait(false);
    }

    private List<TopicSpecification> NeededTopics()
    {
        var topics = _context.Topics;
        var feedback = TopicSetup.ForFeedback(topics.Feedback, _context.Clients.Settings.MaxMessageBytes);
        List<TopicSpecification> needed = [TopicSetup.Plain(topics.Output)];
        if (_context.Frozen is null)
        {
            needed.AddRange([TopicSetup.ForModels(topics.Models), feedback]);
        }

        if (_context.Kafka.Role != KafkaRole.Learner)
        {
            needed.AddRange(topics.Inputs.Append(topics.DeadLetters).Select(TopicSetup.Plain));
        }

        return topics.Events is { } events ? [.. needed, TopicSetup.Plain(events)] : needed;
    }

    private OutgoingFactory PrepareTopics(BrokerWatch brokers, CancellationToken stop)
    {
        var partitions = new TopicSetup(_context.Clients, brokers, _context.Logger, _context.Time)
            .Ensure(NeededTopics(), _context.Kafka.CreateTopics, stop);
        return new OutgoingFactory(_context.Topics, partitions[_context.Topics.Output]);
    }

    private void Watch(BrokerWatch brokers, CancellationToken stop)
    {
        var names = NeededTopics().ConvertAll(topic => topic.Name);
        var written = names.Except(_context.Topics.Inputs).Select(topic => brokers.Describe(topic, stop)).ToList();
        var check = new TopicCheck(_context.Topics, _context.Clients.Settings, brokers.Admin, _context.Logger)
            .RunAsync(written, stop);
        try
        {
            brokers.Run(names, stop);
        }
        finally
        {
            check.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    private void Work(OutgoingFactory factory, CancellationToken stop)
    {
        _models.WaitForState(stop);
        using var worker = new Worker(_context, factory, _models);
        worker.Run(stop);
    }
}
