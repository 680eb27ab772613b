using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>The part of the Schema Registry's REST API that serializers use. It checks no compatibility.</summary>
internal sealed class MockRegistry : IDisposable
{
    public const string User = "key:s3cr3t";

    private readonly List<JsonObject> _versions = [];
    private readonly LoopbackServer _server;
    private int _requests;

    public MockRegistry() => _server = new(app =>
    {
        var credentials = $"Basic {Convert.ToBase64String(System.Text.Encoding.UTF8.GetBytes(User))}";
        app.Use((context, next) =>
        {
            Interlocked.Increment(ref _requests);
            return IsDown ? Refusal(500, 50001).ExecuteAsync(context)
                : context.Request.Headers.Authorization != credentials ? Refusal(401, 40101).ExecuteAsync(context)
                : next(context);
        });
        app.MapGet("/schemas/ids/{id}", (int id) => Find(40403, version => (int)version["id"] == id));
        app.MapGet("/schemas/guids/{guid}", (string guid) => Find(40403, version => (string)version["guid"] == guid));
        app.MapGet("/subjects/{subject}/versions/{number}", (string subject, int number) =>
            Find(40402, version => (string)version["subject"] == subject && (int)version["version"] == number));
        app.MapPost("/subjects/{subject}", (string subject, JsonObject schema) => Find(40403, Is(subject, schema)));
        app.MapPost("/subjects/{subject}/versions", Register);
    });

    public string Url => _server.Url;

    public bool IsDown { get; set; }

    public int Requests => _requests;

    public void Dispose() => _server.Dispose();

    private static IResult Refusal(int status, int code) =>
        Results.Json(new { error_code = code, message = "Refused" }, statusCode: status);

    private static Predicate<JsonObject> Is(string subject, JsonObject schema) => version =>
        (string)version["subject"] == subject && (string)version["schema"] == (string)schema["schema"];

    private IResult Find(int code, Predicate<JsonObject> matches)
    {
        lock (_versions)
        {
            return _versions.Find(matches) is { } version
                ? Results.Text(version.ToJsonString(), "application/vnd.schemaregistry.v1+json")
                : Refusal(404, code);
        }
    }

    private IResult Register(string subject, JsonObject schema)
    {
        lock (_versions)
        {
            if (!_versions.Exists(Is(subject, schema)))
            {
                (schema["subject"], schema["id"], schema["guid"]) = (subject, _versions.Count + 1, $"{Guid.NewGuid()}");
                schema["version"] = _versions.Count(version => (string)version["subject"] == subject) + 1;
                _versions.Add(schema);
            }

            return Find(40403, Is(subject, schema));
        }
    }
}
