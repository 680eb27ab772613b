using System.CommandLine;
using System.Net.Sockets;
using GrassFusion.Cli.Report;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using GrassFusion.Kafka;
using GrassFusion.Streaming;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using OpenTelemetry.Metrics;

namespace GrassFusion.Cli.Serve;

/// <summary>Puts the service together, and runs it until a signal or a failure.</summary>
internal static partial class ServeHost
{
    public static int Run(ServeFlags flags, ParseResult parse)
    {
        using var app = ToolSettings.Checking(() => Build(flags, parse));
        var service = ToolSettings.Checking(() => Start(app));
        app.WaitForShutdown();

        // The service has already logged the reason.
        return service.Completion.IsFaulted ? ExitCode.Failure : ExitCode.Done;
    }

    private static WebApplication Build(ServeFlags flags, ParseResult parse)
    {
        // The usual builders watch the whole current folder for changes, and listen on every address in a container.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Configuration.AddToolSettings();
        builder.Logging.AddToolLog(builder.Configuration);

        var services = builder.Services;

        // A topic without brokers is a mistake to report, and no wish for HTTP alone.
        var kafka = builder.Configuration.GetSection(KafkaOptions.SectionName);
        var hasKafka = parse.GetValue(flags.Brokers) is not null
            || !string.IsNullOrEmpty(
                kafka[nameof(KafkaOptions.BootstrapServers)] ?? kafka[nameof(KafkaOptions.InputTopic)]);
        var model = parse.GetValue(flags.Model);
        if (model is not null)
        {
            services.AddFrozenModel(model);
        }

        if (hasKafka)
        {
            services.AddGrassFusionKafka(
                options => flags.Apply(parse, options), options => flags.Apply(parse, options));
        }
        else
        {
            flags.RefuseKafkaFlags(parse);
            services.AddGrassFusionMessages(options => flags.Apply(parse, options));
        }

        services.Configure<MessageOptions>(options => flags.Apply(parse, options));
        services.AddSingleton<LiveReport>().AddSingleton<IAnswerObserver>(
            provider => provider.GetRequiredService<LiveReport>());
        services.AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(StreamMetrics.MeterName).AddPrometheusExporter());
        AddHttp(
            builder,
            parse.GetValue(flags.Urls) ?? builder.Configuration["ASPNETCORE_URLS"] ?? builder.Configuration["Urls"],
            hasKafka);
        return builder.Build();
    }

    private static void AddHttp(WebApplicationBuilder builder, string? urls, bool hasKafka)
    {
        builder.Services.AddRoutingCore().AddSingleton<RecordsEndpoint>().AddOptions<HttpOptions>()
            .BindConfiguration(HttpOptions.Section, binder => binder.ErrorOnUnknownConfiguration = true)
            .Validate(
                options => options.MaxBodyBytes is >= 1 and <= HttpOptions.HighestMaxBodyBytes,
                $"{HttpOptions.Section}:{nameof(HttpOptions.MaxBodyBytes)} "
                    + $"must be from 1 to {HttpOptions.HighestMaxBodyBytes}.");
        builder.Configuration[WebHostDefaults.ServerUrlsKey] = string.IsNullOrEmpty(urls)
            ? ServeFlags.DefaultUrl
            : urls;
        builder.WebHost.UseKestrel((context, kestrel) =>
        {
            kestrel.Configure(context.Configuration.GetSection("Kestrel"));
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize =
                kestrel.ApplicationServices.GetRequiredService<IOptions<HttpOptions>>().Value.MaxBodyBytes;
        });
        if (hasKafka && string.IsNullOrEmpty(urls))
        {
            builder.WebHost.UseSockets(sockets => sockets.CreateBoundListenSocket = ListenSockets.BindOrTakeAnyPort);
        }
    }

    private static IMessageService Start(WebApplication app)
    {
        var token = app.Services.GetRequiredService<IOptions<HttpOptions>>().Value.Token;
        app.Use(new AccessGuard(token).InvokeAsync);
        Routes.Map(app);

        // With Kafka there is no such service, and the changes come with each model.
        if (app.Services.GetService<GrassFusionService>() is { } local)
        {
            var report = app.Services.GetRequiredService<LiveReport>();
            local.ClusterChanged += (_, change) => report.ClusterChanged(change);
        }

        try
        {
            app.Start();
        }
        catch (SocketException error)
        {
            throw new IOException(
                $"cannot listen on {app.Configuration[WebHostDefaults.ServerUrlsKey]}: {error.Message}", error);
        }

        var logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(StreamMonitor.LogCategory);
        foreach (var url in app.Urls)
        {
            Listening(logger, url);
            if (string.IsNullOrEmpty(token)
                && !(Uri.TryCreate(url, UriKind.Absolute, out var address) && address.IsLoopback))
            {
                Unguarded(logger, url);
            }
        }

        return app.Services.GetRequiredService<IMessageService>();
    }

    [LoggerMessage(60, LogLevel.Information, "Listening on {Url}")]
    private static partial void Listening(ILogger logger, string url);

    [LoggerMessage(
        61, LogLevel.Warning,
        "Anyone who can reach {Url} can read the model and teach it. Set GrassFusion__Http__Token to require a token.")]
    private static partial void Unguarded(ILogger logger, string url);
}
