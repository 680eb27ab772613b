using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Streaming;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests;

/// <summary><c>serve</c> without a broker.</summary>
public class HttpTests
{
    private readonly SyntheticStream _stream = new(seed: 3);

    [Fact]
    public async Task ItFindsItsFeaturesAnswersReportsAndGoesOnAfterARestart()
    {
        var state = Directory.CreateTempSubdirectory("grassfusion-state-");
        using var node = Tool.Serve(
            ["--state", state.FullName, "--ignore-column", "time"],
            ["GrassFusion__WarmUpRecords=300", "GrassFusion__WarmUpTime=00:10:00"]);
        Assert.Equal("Healthy: Warming up.\n", await (await node.GetAsync("/readyz")).Content.ReadAsStringAsync());
        await node.GetAsync("/model").ReadAsync(404);

        // The first request names one feature, and waits for the model that the second brings about.
        var sparse = node.PostAsync("""{"f2": 0.5, "time": 1700000000, "site": "north"}""").ReadAsync();
        await node.ReachesAsync("queue_depth", held => held == 1, "warm_up");
        var results = await node.PostAsync(Json.Array(Records(400))).ReadAsync();

        var first = await sparse;
        Assert.Equal(
            (1, "north", 1700000000),
            (first.GetProperty("id").GetInt32(), first.GetProperty("site").GetString(),
                first.GetProperty("time").GetInt32()));
        Assert.Equal(
            _stream.Features.Order(),
            first.GetProperty("values").EnumerateObject().Select(field => field.Name).Order());
        var clusters = ClustersOf(results);
        var model = await node.GetAsync("/model").ReadAsync();
        Assert.Equal(
            clusters.Values.Order(), model.GetProperty("clusters").EnumerateArray().Select(cluster =>
                cluster.GetProperty("id").GetInt32()).Order());
        Assert.All(model.GetProperty("clusters").EnumerateArray(), cluster =>
            Assert.Equal(
                [16, 16],
                cluster.GetProperty("basis").EnumerateArray().Select(direction => direction.GetArrayLength())));
        var file =
            await (await node.GetAsync("/model",
                ("Accept", "application/octet-stream"))).Content.ReadAsByteArrayAsync();
        Assert.Equal(2, ModelFile.FromBytes(file).Clusters.Count);
        await node.ReachesAsync("records_total", answered => answered == 401);
        Assert.True(await node.MetricAsync("solve_duration_seconds_count") >= 1
            && await node.MetricAsync("model_age_seconds") > 0);

        using var rival = Tool.Serve(["--state", state.FullName]);
        await rival.ExitsWithAsync(1);
        Assert.Contains("in use", Assert.Single(rival.Log.Split('\n')));
        await node.StopAsync();
        using var restarted = Tool.Serve(["--state", state.FullName]);
        Assert.Equal(clusters, ClustersOf(await restarted.PostAsync(Json.Array(Records(50))).ReadAsync()));
        await restarted.StopAsync();
        state.Delete(recursive: true);
    }

    [Fact]
    public async Task SigtermAnswersTheRequestsThatWait()
    {
        using var node = Tool.Serve([], ["GrassFusion__WarmUpTime=00:10:00"]);
        var waiting = node.PostAsync(Json.Array(Records(200))).ReadAsync();
        await node.ReachesAsync("queue_depth", held => held == 200, "warm_up");

        await node.StopAsync();

        Assert.Equal(2, ClustersOf(await waiting).Count);
    }

    [Fact]
    public async Task BadRequestsAreRefusedWithTheReason()
    {
        using var node = Tool.Serve(["--features", "a,b"], ["GrassFusion__Http__MaxBodyBytes=50000"]);
        async Task<string> Refusal(Task<HttpResponseMessage> request, int status) =>
            (await request.ReadAsync(status)).GetProperty("error").GetString();

        Assert.Contains("not valid JSON at line 1, byte 8", await Refusal(node.PostAsync("""{"a": 1"""), 400));
        Assert.Contains("not valid JSON", await Refusal(node.PostAsync(""), 400));
        Assert.Contains("levels deep", await Refusal(node.PostAsync(new string('[', 5000)), 400));
        Assert.Contains("50000 bytes", await Refusal(node.PostAsync(new string(' ', 50_001)), 413));
        Assert.Contains(
            "50000 bytes",
            await Refusal(node.PostAsync(new string(' ', 50_001), ("Transfer-Encoding", "chunked")), 413));
        Assert.Contains(
            "10000 records", await Refusal(node.PostAsync(Json.Array(Enumerable.Repeat("{}", 10_001))), 413));
        Assert.Contains(
            "other sites", await Refusal(node.PostAsync("{}", ("Origin", "http://elsewhere.example")), 403));

        Assert.Equal(0, (await node.PostAsync("[]").ReadAsync()).GetArrayLength());
        var rejected = await node.PostAsync("""{"id": "r", "values": [1]}""").ReadAsync();
        Assert.Equal(
            ("r", "rejected"), (rejected.GetProperty("id").GetString(), rejected.GetProperty("status").GetString()));
        Assert.Equal("The record has 1 values; the model has 2 features.", rejected.GetProperty("reason").GetString());
        Assert.Contains(
            "none of the model's features; it has 'c'.",
            (await node.PostAsync("""{"c": 1}""").ReadAsync()).GetRawText());
    }

    [Fact]
    public async Task AKindForAMisspeltFeatureDrawsAWarning()
    {
        using var node = Tool.Serve(["--kind", "f2=real", "--kind", "g2=real", "--warm-up", "100"]);

        await node.PostAsync(Json.Array(Records(100))).ReadAsync();

        // Names are checked in the order given, so a warning of the first would have come by now.
        await node.LogsAsync("warn.*A kind is given for 'g2', which is no feature");
        Assert.DoesNotContain("'f2'", node.Log);
    }

    [Fact]
    public async Task ATokenGuardsEverythingButTheProbes()
    {
        using var node = Tool.Serve([], ["GrassFusion__Http__Token=open-sesame", "Logging__LogLevel__Default=Trace"]);
        async Task<HttpStatusCode> Status(string path, params (string, string)[] headers) =>
            (await node.GetAsync(path, headers)).StatusCode;

        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.OK], [await Status("/healthz"), await Status("/readyz")]);
        await node.GetAsync("/metrics").ReadAsync(401);
        await node.GetAsync("/model", ("Authorization", "Bearer open-sesame!")).ReadAsync(401);
        await node.PostAsync("[]").ReadAsync(401);
        await node.PostAsync("[]", ("Authorization", "Bearer open-sesame")).ReadAsync();
        Assert.Equal(
            HttpStatusCode.OK,
            await Status(
                "/metrics",
                ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes("any:open-sesame"))}")));
        Assert.DoesNotContain("open-sesame", node.Log);
    }

    [Fact]
    public async Task AnAddressInUseGetsOneLine()
    {
        using var held = Cli.Serve.ListenSockets.BindOrTakeAnyPort(new IPEndPoint(IPAddress.Loopback, 0));
        using var node = new Tool(["serve", "--urls", $"http://{held.LocalEndPoint}"]);

        await node.ExitsWithAsync(1);

        Assert.Contains("address already in use", node.Log);
        Assert.DoesNotContain("   at ", node.Log);
    }

    [Fact]
    public void ASecondWorkerOnAMachineTakesAFreePort()
    {
        using var first = Cli.Serve.ListenSockets.BindOrTakeAnyPort(new IPEndPoint(IPAddress.Loopback, 0));
        using var second = Cli.Serve.ListenSockets.BindOrTakeAnyPort(first.LocalEndPoint);

        Assert.NotEqual(first.LocalEndPoint, second.LocalEndPoint);
        Assert.Equal(
            (IPAddress.Loopback, SocketType.Stream), (((IPEndPoint)second.LocalEndPoint).Address, second.SocketType));
    }

    private static SortedDictionary<int, int> ClustersOf(JsonElement results) =>
        Clusters.Of(results.EnumerateArray().Select(result => new Answer(0, 0, Answer.Parse(result), null)));

    private IEnumerable<string> Records(int count) =>
        Enumerable.Range(0, count)
            .Select(number => Json.Flat($"{number % 2}-{number}", _stream.Features, _stream.Next(number % 2)));
}
