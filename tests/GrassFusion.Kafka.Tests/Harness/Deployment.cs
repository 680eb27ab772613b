using System.Collections.Concurrent;
using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>
/// One test's topics, the processes that serve them, and all that went in and came out. It uses the broker that
/// GRASSFUSION_TEST_KAFKA names, unless there is none or the test brings a mock to break.
/// </summary>
internal sealed class Deployment : IDisposable
{
    public const int WarmUpRecords = 300;

    private static readonly string? RealBrokers =
        Environment.GetEnvironmentVariable("GRASSFUSION_TEST_KAFKA") is { Length: > 0 } brokers
        ? brokers
        : null;

    private readonly MockCluster? _mock;
    private readonly int _partitions;
    private readonly IProducer<byte[], byte[]> _producer;
    private readonly TopicTap _tap;
    private readonly List<Tool> _tools = [];
    private readonly ConcurrentQueue<Answer> _answers = new();
    private readonly ConcurrentQueue<DeliveryReport<byte[], byte[]>> _sent = new();
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("grassfusion-kafka-");
    private int _records;

    /// <param name="partitions">Of the input and of the output.</param>
    /// <param name="mock">A mock that the deployment then owns.</param>
    /// <param name="outputBroker">The mock's broker that leads the output.</param>
    public Deployment(int partitions = 4, MockCluster? mock = null, int outputBroker = 1)
    {
        _partitions = partitions;
        _mock = mock ?? (RealBrokers is null ? new MockCluster() : null);
        Brokers = _mock?.BootstrapServers ?? RealBrokers;
        CreateTopics(outputBroker);
        _producer = new ProducerBuilder<byte[], byte[]>(
            new ProducerConfig { BootstrapServers = Brokers, EnableIdempotence = true, ReconnectBackoffMaxMs = 500 })
            .SetLogHandler((_, _) => { }).Build();
        _tap = new TopicTap(Brokers, [.. PartitionsOf(Output), new(DeadLetters, 0)], message =>
            _answers.Enqueue(
                message.Topic == Output ? ReadResult(message.Message) : Answer.OfDeadLetter(message.Message)));
    }

    public string Brokers { get; }

    public string Group { get; } = $"grassfusion-test-{Guid.NewGuid():N}";

    public string Input => $"{Group}.in";

    public string Output => $"{Group}.out";

    public string DeadLetters => $"{Output}.dead-letters";

    public string Models => $"{Group}.models";

    public string Folder => _folder.FullName;

    public SyntheticStream Stream { get; } = new(seed: 5);

    /// <summary>Set it before the first result comes.</summary>
    public Func<Message<byte[], byte[]>, Answer> ReadResult { get; set; } = Answer.OfResult;

    public int Sent => _sent.Count;

    public IReadOnlyList<Answer> Answers => [.. _answers];

    /// <summary>
    /// The mock takes a session timeout over each rebalance of the classic protocol, and a moment with the newer one.
    /// </summary>
    private string GroupProtocol => _mock is null
        ? "GrassFusion__Kafka__Consumer__session_timeout_ms=6000"
        : "GrassFusion__Kafka__Consumer__group_protocol=consumer";

    /// <summary>Starts <c>serve</c>. Each extra is an environment variable, as NAME=VALUE, or an argument.</summary>
    public Tool Serve(string role = "all", params string[] extras) => Own(Tool.Serve(
        ["--kafka", Brokers, "--input-topic", Input, "--output-topic", Output, "--group", Group, "--role", role,
            .. extras.Where(extra => !extra.Contains('='))],
        [GroupProtocol, $"GrassFusion__WarmUpRecords={WarmUpRecords}", "GrassFusion__RefineInterval=00:00:02",
            .. extras.Where(extra => extra.Contains('='))]));

    public Tool Own(Tool tool)
    {
        _tools.Add(tool);
        return tool;
    }

    public void Send(Message<byte[], byte[]> message) =>
        _producer.Produce(new TopicPartition(Input, 0), message, _sent.Enqueue);

    public void Send(byte[]? value, int partition = 0, string? key = null) => _producer.Produce(
        new TopicPartition(Input, partition),
        new()
        {
            Value = value,
            Key = key is null ? null : Encoding.UTF8.GetBytes(key),
            Headers = key is null ? null : new() { { "trace", Encoding.UTF8.GetBytes($"trace of {key}") } },
        },
        _sent.Enqueue);

    /// <summary>
    /// Sends records of these subspaces to every partition. An id, which is also the key, is the subspace, a dash and a
    /// number.
    /// </summary>
    public void SendRecords(int count, params int[] subspaces)
    {
        for (var index = 0; index < count; index++, _records++)
        {
            var subspace = subspaces[_records / _partitions % subspaces.Length];
            var id = $"{subspace}-{_records}";
            Send(Encoding.UTF8.GetBytes(Json.Positional(id, Stream.Next(subspace))), _records % _partitions, id);
        }
    }

    /// <summary>
    /// Keeps records flowing, slowly enough for the mock to keep them all, while something is done to the service.
    /// </summary>
    public async Task WhileStreamingAsync(int[] subspaces, Func<Task> action)
    {
        var done = Task.Run(action);
        using var pace = new PeriodicTimer(TimeSpan.FromMilliseconds(25));
        while (!done.IsCompleted && await pace.WaitForNextTickAsync())
        {
            SendRecords(8, subspaces);
        }

        await done;
    }

    public void Flush()
    {
        Assert.Equal(0, _producer.Flush(Wait.Limit));
        Assert.All(_sent, report => Assert.False(report.Error.IsError, report.Error.Reason));
    }

    /// <summary>
    /// Waits until every input offset has a result or a dead letter, and returns the first answers, repeats included.
    /// </summary>
    public async Task<List<Answer>> AllAnsweredAsync()
    {
        Flush();
        Assert.NotEmpty(_sent);
        IEnumerable<Answer> First() => _answers.Where(answer => answer.Result.Revision == 0);
        int Unanswered() =>
            _sent.Select(report => (report.Partition.Value, report.Offset.Value))
                .Except(First().Select(answer => (answer.Partition, answer.Offset))).Count();
        await UntilAsync(() => Unanswered() == 0, () => $"{Unanswered()} of {Sent} answers");
        return [.. First()];
    }

    public Task UntilAsync(Func<bool> condition, Func<string> what) => Wait.UntilAsync(
        () => _tap.Errors.TryPeek(out var error) ? throw error : Task.FromResult(condition()),
        () => $"{what()}.\n{string.Join("\n---\n", _tools.Select(tool => tool.Log))}");

    /// <summary>The number of input messages that the group has committed.</summary>
    public long Committed()
    {
        using var consumer = TopicTap.Consumer(Brokers, Group);
        return consumer.Committed(PartitionsOf(Input), Wait.Limit)
            .Sum(committed => Math.Max(0, committed.Offset.Value));
    }

    public IEnumerable<TopicPartition> PartitionsOf(string topic) =>
        Enumerable.Range(0, _partitions).Select(partition => new TopicPartition(topic, partition));

    public void Dispose()
    {
        _tools.ForEach(tool => tool.Dispose());
        _tap.Dispose();
        _producer.Dispose();
        _folder.Delete(recursive: true);
        if (_mock is null)
        {
            using var admin = Admin();
            admin.DeleteTopicsAsync(admin.GetMetadata(Wait.Limit).Topics.Select(topic => topic.Topic)
                .Where(topic => topic.StartsWith(Group))).Wait();
        }

        _mock?.Dispose();
    }

    private IAdminClient Admin() =>
        new AdminClientBuilder(new AdminClientConfig { BootstrapServers = Brokers }).Build();

    /// <summary>On a real broker the service creates its own two topics.</summary>
    private void CreateTopics(int outputBroker)
    {
        (string Name, int Partitions)[] topics = [(Input, _partitions), (Output, _partitions), (DeadLetters, 1)];
        if (_mock is null)
        {
            using var admin = Admin();
            admin.CreateTopicsAsync(topics.Select(
                topic => new TopicSpecification { Name = topic.Name, NumPartitions = topic.Partitions })).Wait();
            return;
        }

        foreach (var (name, partitions) in topics.Append((Models, 1)).Append(($"{Group}.feedback", 1)))
        {
            _mock.CreateTopic(name, partitions, name == Output ? outputBroker : 1);
        }

        _mock.SetCoordinator(Group, 1);
        _mock.SetCoordinator($"{Group}.learner", 1);
    }
}
