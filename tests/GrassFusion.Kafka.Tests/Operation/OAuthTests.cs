using System.Buffers.Text;
using System.Text;
using Confluent.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Tests.Operation;

/// <summary>Every client shows a token, and no token is logged.</summary>
public sealed class OAuthTests : IDisposable
{
    private static readonly DateTimeOffset Expiry = DateTimeOffset.UtcNow.AddHours(1);
    private static readonly string Token = string.Join('.', new[]
    {
        """{"alg":"none"}""", $$"""{"sub":"tests","exp":{{Expiry.ToUnixTimeSeconds()}}}""", "signature",
    }.Select(part => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(part))));

    private readonly MockCluster _mock = new();
    private readonly SaslGate _gate;
    private readonly LogLines _log = new();

    public OAuthTests()
    {
        _gate = new(_mock, Token);
        Array.ForEach(["in", "out", "out.dead-letters", "g.models", "g.feedback"], name => _mock.CreateTopic(name, 1));
    }

    public void Dispose()
    {
        _gate.Dispose();
        _mock.Dispose();
    }

    [Fact]
    public async Task TheToolGetsItsTokenFromAnIdentityProviderAndAHostFromItsCallback()
    {
        using var provider = new LoopbackServer(app => app.MapPost("/token", context =>
            context.Request.Headers.Authorization == $"Basic {Convert.ToBase64String("tool:s3cr3t"u8)}"
                ? context.Response.WriteAsJsonAsync(new { access_token = Token })
                : Results.Unauthorized().ExecuteAsync(context)));
        string[] settings =
        [
            "security_protocol=sasl_plaintext", "sasl_mechanism=OAUTHBEARER", "sasl_oauthbearer_method=oidc",
            "sasl_oauthbearer_client_id=tool", "sasl_oauthbearer_client_secret=s3cr3t", "debug=security",
            $"sasl_oauthbearer_token_endpoint_url={provider.Url}/token",
        ];
        using var generate = new Tool(
            ["generate", "--records", "50", "--clusters", "1", "--kafka", _gate.Address, "--topic", "in"],
            [.. settings.Select(setting => $"GrassFusion__Kafka__Client__{setting}"), "no_proxy=127.0.0.1"]);
        await generate.ExitsWithAsync(0);

        using var host = Host(_ => Task.FromResult(new KafkaToken(Token, Expiry) { Extensions = { ["pool"] = "p7" } }));
        await host.StartAsync();
        using var results = new ConsumerBuilder<Ignore, Ignore>(new ConsumerConfig
        {
            BootstrapServers = _gate.Address,
            GroupId = "tap",
            SecurityProtocol = SecurityProtocol.SaslPlaintext,
            SaslMechanism = SaslMechanism.OAuthBearer,
        }).SetOAuthBearerTokenRefreshHandler((client, _) =>
            client.OAuthBearerSetToken(Token, Expiry.ToUnixTimeMilliseconds(), "tap")).Build();
        results.Assign(new TopicPartitionOffset("out", 0, Offset.Beginning));
        await Wait.UntilAsync(() => Task.FromResult(results.Consume(50)?.Offset == 49), _log.ToString);
        await host.StopAsync();

        Assert.Contains(_gate.Greetings, greeting => greeting.Contains("pool=p7"));
        Assert.DoesNotContain(Token, generate.Log + _log);
        Assert.DoesNotContain("s3cr3t", generate.Log);
    }

    [Fact]
    public async Task ACallbackThatFailsIsNamedWithoutItsMessage()
    {
        using var host = Host(_ => throw new UnauthorizedAccessException("s3cr3t is wrong"));
        await host.StartAsync();

        await Wait.UntilAsync(
            () => Task.FromResult(_log.ToString().Contains("token provider failed with UnauthorizedAccessException")),
            _log.ToString);
        await host.StopAsync();

        Assert.DoesNotContain("s3cr3t", _log.ToString());
    }

    private IHost Host(Func<CancellationToken, Task<KafkaToken>> tokens)
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        builder.Logging.AddProvider(_log);
        builder.Services.AddGrassFusionKafka(
            kafka =>
            {
                (kafka.BootstrapServers, kafka.InputTopic, kafka.OutputTopic) = (_gate.Address, "in", "out");
                (kafka.Group, kafka.TokenProvider, kafka.Consumer["group.protocol"]) = ("g", tokens, "consumer");
                (kafka.Client["security.protocol"], kafka.Client["debug"]) = ("sasl_plaintext", "security");
            },
            stream => stream.WarmUpRecords = 50);
        return builder.Build();
    }
}
