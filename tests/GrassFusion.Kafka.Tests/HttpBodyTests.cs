using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests;

/// <summary>The forms in which <c>serve</c> takes records.</summary>
public class HttpBodyTests
{
    private readonly SyntheticStream _stream = new(seed: 3);

    [Fact]
    public async Task LinesCsvGzipAndEnvelopesAreAnsweredAndEveryRouteIsDescribed()
    {
        using var node = Tool.Serve([], ["GrassFusion__WarmUpRecords=200", "GrassFusion__Http__MaxBodyBytes=200000"]);
        Task<HttpResponseMessage> Post(byte[] body, string type, string? encoding = null)
        {
            var content = new ByteArrayContent(body) { Headers = { ContentType = new(type) } };
            content.Headers.ContentEncoding.Add(encoding ?? "identity");
            return node.SendAsync(HttpMethod.Post, "/records", content);
        }

        var rows = _stream.Take(200, 1).Select(row => string.Join(',', row).Replace("NaN", ""));
        var csv = $"{string.Join(',', _stream.Features)}\n{string.Join('\n', rows)}\n1,2\n";
        var table = await Post(Zip(csv), "text/csv", "gzip").ReadAsync();
        Assert.InRange(table.EnumerateArray().Count(result => Status(result) == "assigned"), 190, 200);
        Assert.StartsWith("Line 202 cannot be read", table[200].GetProperty("reason").GetString());

        var record = Json.Flat("r", _stream.Features, _stream.Whole(0));
        var lines = $$"""{{record.ToUpperInvariant()}}{{"\n{\n"}}{"schema": null, "payload": {{record}}}""";
        using var answer = await Post(Encoding.UTF8.GetBytes(lines), "application/x-ndjson");
        var results = (await answer.Content.ReadAsStringAsync()).TrimEnd().Split('\n');
        Assert.Equal("application/x-ndjson", answer.Content.Headers.ContentType.MediaType);
        Assert.Equal(["assigned", "rejected", "assigned"], results.Select(line => Status(JsonElement.Parse(line))));

        async Task<string> Refusal(byte[] body, string type, string encoding, int status) =>
            (await Post(body, type, encoding).ReadAsync(status)).GetProperty("error").GetString();
        var wide = $"{new string('n', 10_000)}{string.Concat(Enumerable.Repeat("\n1", 1000))}";
        Assert.Contains("200000 bytes", await Refusal(Zip(new string(' ', 50_000_000)), "text/plain", "gzip", 413));
        Assert.Contains("Send fewer", await Refusal(Zip(wide), "text/csv", "gzip", 413));
        Assert.Contains("gzip data is damaged", await Refusal(Zip(csv)[..^100], "text/csv", "gzip", 400));
        Assert.Contains("'br' is not supported", await Refusal([1], "text/plain", "br", 415));

        var description = await node.GetAsync("/openapi.json").ReadAsync();
        foreach (var path in description.GetProperty("paths").EnumerateObject())
        {
            foreach (var method in path.Value.EnumerateObject().Select(operation => HttpMethod.Parse(operation.Name)))
            {
                var body = method == HttpMethod.Post ? new StringContent(record) : null;
                Assert.Equal(HttpStatusCode.OK, (await node.SendAsync(method, path.Name, body)).StatusCode);
            }
        }

        var described = description.GetProperty("components").GetProperty("schemas").GetProperty("Result");
        Assert.Subset(Names(described.GetProperty("properties")), Names(table[0]));
        Assert.Equal(HttpStatusCode.OK, (await node.SendAsync(HttpMethod.Head, "/healthz")).StatusCode);
    }

    [Fact]
    public async Task SmallChunkedRequestsAreChargedForWhatTheySend()
    {
        const int Requests = 200;
        using var node = Tool.Serve([], [$"GrassFusion__WarmUpRecords={Requests}", "GrassFusion__WarmUpTime=00:10:00"]);
        await node.GetAsync("/healthz");

        // None is answered before all have come, so all hold their part of the budget at once.
        var results = await Task.WhenAll(_stream.Take(Requests, 1).Select(record =>
            node.PostAsync(Json.Positional("r", record), ("Transfer-Encoding", "chunked")).ReadAsync()));

        Assert.InRange(results.Count(result => Status(result) == "assigned"), 0.9 * Requests, Requests);
    }

    private static string Status(JsonElement result) => result.GetProperty("status").GetString();

    private static HashSet<string> Names(JsonElement json) => [.. json.EnumerateObject().Select(member => member.Name)];

    private static byte[] Zip(string text)
    {
        using var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return zipped.ToArray();
    }
}
