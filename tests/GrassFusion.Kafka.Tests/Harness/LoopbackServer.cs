using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>An HTTP server in this process, on a free loopback port.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly WebApplication _app;

    public LoopbackServer(Action<WebApplication> routes)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore();
        routes(_app = builder.Build());
        _app.Start();
    }

    public string Url => _app.Urls.Single();

    public void Dispose() => ((IDisposable)_app).Dispose();
}
