using System.Runtime.InteropServices;
using Confluent.Kafka;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>
/// librdkafka's mock cluster, in this process and on loopback. It speaks the wire protocol, but keeps only about 5 MiB
/// a
/// partition, never compacts, and cannot be asked to create topics.
/// </summary>
internal sealed class MockCluster : IDisposable
{
    public const int AllBrokers = -1;

    private const string Library = "librdkafka";
    private const int ProducerHandle = 0;

    /// <summary>
    /// Short, so that a killed process is replaced soon, yet long enough for a live one on a loaded machine.
    /// </summary>
    private const int SessionTimeoutMs = 4000;

    private const int HeartbeatMs = 100;

    private readonly nint _client;
    private readonly nint _cluster;

    static MockCluster() => NativeLibrary.SetDllImportResolver(typeof(MockCluster).Assembly, (name, assembly, path) =>
    {
        // The plain Linux library needs a libsasl2 that most distributions lack; the client falls back in the same way.
        string[] candidates = [name, $"centos8-{name}", $"alpine-{name}"];
        return name != Library ? 0 : candidates.Select(candidate =>
            NativeLibrary.TryLoad(candidate, assembly, path, out var handle) ? handle : 0).First(handle => handle != 0);
    });

    public MockCluster(int brokers = 1)
    {
        var settings = rd_kafka_conf_new();
        Check(rd_kafka_conf_set(settings, "log_level", "0", 0, 0));
        _client = rd_kafka_new(ProducerHandle, settings, 0, 0);
        _cluster = rd_kafka_mock_cluster_new(_client, brokers);
        rd_kafka_mock_group_initial_rebalance_delay_ms(_cluster, 0);
        rd_kafka_mock_set_group_consumer_heartbeat_interval_ms(_cluster, HeartbeatMs);
        rd_kafka_mock_set_group_consumer_session_timeout_ms(_cluster, SessionTimeoutMs);
        BootstrapServers = Marshal.PtrToStringUTF8(rd_kafka_mock_cluster_bootstraps(_cluster))!;
    }

    public enum Request : short
    {
        Produce = 0,
        Fetch = 1,
        OffsetCommit = 8,
        JoinGroup = 11,
    }

    public string BootstrapServers { get; }

    /// <summary>Creates a topic whose partitions are all led by one broker. Brokers are numbered from 1.</summary>
    public void CreateTopic(string topic, int partitions, int leader = 1)
    {
        Check(rd_kafka_mock_topic_create(_cluster, topic, partitions, 1));
        for (var partition = 0; partition < partitions; partition++)
        {
            Check(rd_kafka_mock_partition_set_leader(_cluster, topic, partition, leader));
        }
    }

    public void DeleteTopic(string topic) => Check(rd_kafka_mock_topic_delete(_cluster, topic));

    /// <summary>Has the first broker tell clients to reach it at another port on loopback.</summary>
    public void Advertise(int port) => rd_kafka_mock_broker_set_host_port(_cluster, 1, "127.0.0.1", port);

    public void SetCoordinator(string group, int broker) =>
        Check(rd_kafka_mock_coordinator_set(_cluster, "group", group, broker));

    /// <summary>What metadata says of the topic from now on.</summary>
    public void SetTopicError(string topic, ErrorCode error) => rd_kafka_mock_topic_set_error(_cluster, topic, error);

    public void TakeDown(int broker = AllBrokers) => Check(rd_kafka_mock_broker_set_down(_cluster, broker));

    public void BringUp(int broker = AllBrokers) => Check(rd_kafka_mock_broker_set_up(_cluster, broker));

    /// <summary>The next requests of this kind fail, one with each error.</summary>
    public void Fail(Request request, params ErrorCode[] errors) =>
        rd_kafka_mock_push_request_errors_array(_cluster, request, errors.Length, errors);

    /// <summary>Every request of this kind fails, for longer than any test waits.</summary>
    public void KeepFailing(Request request, ErrorCode error) => Fail(request, [.. Enumerable.Repeat(error, 100_000)]);

    public void StopFailing(Request request) => rd_kafka_mock_clear_request_errors(_cluster, request);

    public void Dispose()
    {
        rd_kafka_mock_cluster_destroy(_cluster);
        rd_kafka_destroy(_client);
    }

    private static void Check(int error)
    {
        if (error != 0)
        {
            throw new InvalidOperationException($"The mock cluster says {(ErrorCode)error}.");
        }
    }

    [DllImport(Library)]
    private static extern nint rd_kafka_conf_new();

    [DllImport(Library)]
    private static extern int rd_kafka_conf_set(nint settings, string name, string value, nint error, nint errorSize);

    [DllImport(Library)]
    private static extern nint rd_kafka_new(int type, nint settings, nint error, nint errorSize);

    [DllImport(Library)]
    private static extern void rd_kafka_destroy(nint client);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_new(nint client, int brokers);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_cluster_destroy(nint cluster);

    [DllImport(Library)]
    private static extern nint rd_kafka_mock_cluster_bootstraps(nint cluster);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_topic_create(nint cluster, string topic, int partitions, int replicas);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_topic_delete(nint cluster, string topic);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_broker_set_host_port(nint cluster, int broker, string host, int port);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_topic_set_error(nint cluster, string topic, ErrorCode error);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_partition_set_leader(nint cluster, string topic, int partition, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_coordinator_set(nint cluster, string keyType, string key, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_down(nint cluster, int broker);

    [DllImport(Library)]
    private static extern int rd_kafka_mock_broker_set_up(nint cluster, int broker);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_push_request_errors_array(
        nint cluster, Request request, nint count, ErrorCode[] errors);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_clear_request_errors(nint cluster, Request request);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_group_initial_rebalance_delay_ms(nint cluster, int milliseconds);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_set_group_consumer_heartbeat_interval_ms(nint cluster, int milliseconds);

    [DllImport(Library)]
    private static extern void rd_kafka_mock_set_group_consumer_session_timeout_ms(nint cluster, int milliseconds);
}
