using System.Reflection;
using Confluent.Kafka;
using Confluent.Kafka.Admin;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>An admin client that, unlike the mock, creates topics by a policy and knows their settings.</summary>
public class ManagedCluster : DispatchProxy
{
    private const int Replicas = 3;

    /// <summary>Each topic's settings. Null ones may not be read.</summary>
    public Dictionary<string, Dictionary<string, string>?> Topics { get; } = [];

    public Func<TopicSpecification, Error> Policy { get; set; } = _ => ErrorCode.NoError;

    public IAdminClient Client => (IAdminClient)this;

    public static ManagedCluster Create() => (ManagedCluster)Create<IAdminClient, ManagedCluster>();

    protected override object? Invoke(MethodInfo? method, object?[]? arguments) => method.Name switch
    {
        // As some proxies do, it answers with all of its topics, whichever was asked for.
        nameof(IAdminClient.GetMetadata) => new Metadata([], [.. Topics.Keys.Select(Describe)], 1, ""),
        nameof(IAdminClient.CreateTopicsAsync) => CreateTopics((IEnumerable<TopicSpecification>)arguments[0]),
        nameof(IAdminClient.DescribeConfigsAsync) => Settings(((IEnumerable<ConfigResource>)arguments[0]).Single()),
        nameof(IDisposable.Dispose) => null,
        _ => throw new NotSupportedException(method.Name),
    };

    private static TopicMetadata Describe(string topic) =>
        new(topic, [new(0, 1, new int[Replicas], new int[Replicas], ErrorCode.NoError)], ErrorCode.NoError);

    private static ConfigEntryResult Entry(string value) => new() { Value = value };

    private Task CreateTopics(IEnumerable<TopicSpecification> topics)
    {
        List<CreateTopicReport> reports = [];
        foreach (var topic in topics)
        {
            reports.Add(new() { Topic = topic.Name, Error = Policy(topic) });
            if (!reports[^1].Error.IsError)
            {
                Topics[topic.Name] = topic.Configs ?? [];
            }
        }

        return reports.Exists(report => report.Error.IsError)
            ? Task.FromException(new CreateTopicsException(reports))
            : Task.CompletedTask;
    }

    private Task<List<DescribeConfigsResult>> Settings(ConfigResource topic) => Topics[topic.Name] is { } settings
        ? Task.FromResult<List<DescribeConfigsResult>>(
            [new() { Entries = settings.ToDictionary(one => one.Key, one => Entry(one.Value)) }])
        : Task.FromException<List<DescribeConfigsResult>>(
            new DescribeConfigsException([new() { Error = ErrorCode.TopicAuthorizationFailed }]));
}
