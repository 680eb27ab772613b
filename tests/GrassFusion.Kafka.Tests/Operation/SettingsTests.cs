using GrassFusion.Kafka.Hosting;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>Where settings come from, and which are refused.</summary>
public class SettingsTests
{
    private const string Secret = "s3cr3t-w0rd";

    [Fact]
    public async Task SettingsComeFromTheFileUnderTheEnvironmentUnderFlags()
    {
        using var kafka = new Deployment();
        var file = $$"""
            { "GrassFusion": { "WarmUpRecords": 100, "Uncertainty": true,
                "Messages": { "IdField": "name", "Missing": ["-200"] }, "Kafka": {
                "BootstrapServers": "{{kafka.Brokers}}", "InputTopic": "wrong", "OutputTopic": "wrong",
                "Group": "{{kafka.Group}}",
                "Client": { "client.id": "from-the-file", "debug": "conf" } } } }
            """;
        var node = kafka.Own(Tool.Serve(
            ["--output-topic", kafka.Output],
            [$"GrassFusion__Kafka__InputTopic={kafka.Input}", "GrassFusion__Kafka__OutputTopic=wrong"],
            file));
        kafka.SendRecords(100, 0);
        kafka.Send("""{"name": "last", "x1": -200}"""u8.ToArray());

        var last = (await kafka.AllAnsweredAsync()).Single(answer => answer.Result.Id == "last");

        Assert.Equal(RecordStatus.Insufficient, last.Result.Status);
        Assert.Contains("\"sd\":{", System.Text.Encoding.UTF8.GetString(last.Message.Value));
        Assert.Contains("client.id = from-the-file", node.Log);
    }

    [Fact]
    public async Task SecretsReachTheClientAndNeverTheLog()
    {
        using var kafka = new Deployment(mock: new MockCluster());
        string[] sasl =
        [
            "GrassFusion__Kafka__Client__security_protocol=sasl_plaintext",
            "GrassFusion__Kafka__Client__sasl_mechanism=PLAIN",
            "GrassFusion__Kafka__Client__sasl_username=user", $"GrassFusion__Kafka__Client__sasl_password={Secret}",
            "GrassFusion__Kafka__Client__debug=all", "Logging__LogLevel__Default=Trace",
        ];

        // The mock has no SASL, so the client's complaint shows that the settings reached it.
        var node = kafka.Serve("all", sasl);
        await node.LogsAsync("Cannot reach Kafka.*SASL");
        var refused = kafka.Serve("all", [.. sasl, $"GrassFusion__Kafka__Client__sasl_mechanism={Secret}"]);
        await refused.ExitsWithAsync(2);
        await node.StopAsync();

        Assert.Contains("[redacted]", refused.Log);
        Assert.DoesNotContain(Secret, node.Log + refused.Log);
    }

    [Theory]
    [InlineData("--kafka needs --input-topic", "--kafka", "BROKERS", "--output-topic", "out")]
    [InlineData("--input-topic needs --kafka", "--input-topic", "in")]
    [InlineData("given two uses", "--kafka", "BROKERS", "--input-topic", "same", "--output-topic", "same")]
    [InlineData(
        "unknown Kafka setting: 'Brokers'", "GrassFusion__Kafka__Brokers=BROKERS", "GrassFusion__Kafka__InputTopic=in")]
    [InlineData("--clusters", "--clusters", "0")]
    public async Task BadUsageGetsOneLineAndExitCodeTwo(string message, params string[] arguments)
    {
        using var mock = new MockCluster();
        var isVariable = arguments.Select(argument => argument.Replace("BROKERS", mock.BootstrapServers))
            .ToLookup(argument => argument.Contains('='));
        using var tool = Tool.Serve(isVariable[false], isVariable[true]);

        await tool.ExitsWithAsync(2);

        Assert.Contains(message, Assert.Single(tool.Log.Split('\n')));
    }

    [Theory]
    [InlineData("acks", "0")]
    [InlineData("ENABLE_AUTO_OFFSET_STORE", "true")]
    [InlineData("dotnet.producer.enable.delivery.reports", "false")]
    public void ASettingThatWouldBreakDeliveryIsRefused(string key, string value)
    {
        var options = new KafkaOptions { BootstrapServers = "unused", InputTopic = "a, b", OutputTopic = "out" };
        Assert.True(new KafkaOptionsValidator().Validate(null, options).Succeeded);

        options.Client[key] = value;

        Assert.Contains("cannot be given", new KafkaOptionsValidator().Validate(null, options).FailureMessage);
    }
}
