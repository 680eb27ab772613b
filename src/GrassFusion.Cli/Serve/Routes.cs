using GrassFusion.Cli.Report;
using GrassFusion.Formats.Serving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace GrassFusion.Cli.Serve;

/// <summary>Every route of <c>serve</c>. See docs/http.md.</summary>
internal static class Routes
{
    public const string Liveness = "/healthz";
    public const string Readiness = "/readyz";

    public static void Map(IEndpointRouteBuilder routes)
    {
        var service = routes.ServiceProvider.GetRequiredService<IMessageService>();
        var report = routes.ServiceProvider.GetRequiredService<LiveReport>();
        routes.MapGet("/", context => report.HandleAsync(context, service.Model));
        routes.MapMethods(
            Liveness, [HttpMethods.Get, HttpMethods.Head], context => ReportLivenessAsync(context, service));
        routes.MapHealthChecks(Readiness, new HealthCheckOptions { ResponseWriter = ReportReadinessAsync });
        routes.MapPrometheusScrapingEndpoint("/metrics");
        routes.MapGet("/model", context => ModelEndpoint.HandleAsync(context, service.Model));
        routes.MapGet("/events", context => EventsEndpoint.HandleAsync(context, service.Events()));
        routes.MapGet("/openapi.json", DescribeAsync);
        routes.MapPost("/records", routes.ServiceProvider.GetRequiredService<RecordsEndpoint>().HandleAsync);
    }

    /// <summary>Written by hand, since records have no type from which a description could be made.</summary>
    private static Task DescribeAsync(HttpContext context) => Results
        .Stream(typeof(Routes).Assembly.GetManifestResourceStream("openapi.json")!, "application/json")
        .ExecuteAsync(context);

    /// <summary>An outage or a stall is named but does not fail, since a restart would not end it.</summary>
    private static Task ReportLivenessAsync(HttpContext context, IMessageService service)
    {
        var hasFailed = service.Completion.IsFaulted;
        context.Response.StatusCode = hasFailed ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK;
        var state = service.Stall is { } stall ? $"Degraded: {stall}" : "Healthy";
        return WriteLineAsync(context, hasFailed ? "Unhealthy: The service has failed." : state);
    }

    private static Task ReportReadinessAsync(HttpContext context, HealthReport report) =>
        WriteLineAsync(
            context, $"{report.Status}: {string.Join(' ', report.Entries.Values.Select(entry => entry.Description))}");

    private static Task WriteLineAsync(HttpContext context, string text)
    {
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(text + "\n");
    }
}
