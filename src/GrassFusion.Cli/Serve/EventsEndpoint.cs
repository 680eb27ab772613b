using System.Text.Json;
using GrassFusion.Shared.Text;
using GrassFusion.Streaming;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Cli.Serve;

/// <summary><c>GET /events</c>: the open episodes and the latest other events, as a JSON array.</summary>
internal static class EventsEndpoint
{
    public static async Task HandleAsync(HttpContext context, IReadOnlyList<StreamEvent> events)
    {
        context.Response.ContentType = "application/json; charset=utf-8";
        context.Response.Headers.CacheControl = "no-store";
        await using var json = new Utf8JsonWriter(context.Response.Body);
        json.WriteStartArray();
        foreach (var found in events)
        {
            EventText.Write(json, found);
        }

        json.WriteEndArray();
        await json.FlushAsync(context.RequestAborted);
    }
}
