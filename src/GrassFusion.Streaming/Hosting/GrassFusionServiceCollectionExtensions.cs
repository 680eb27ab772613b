using System.Diagnostics.Metrics;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds GrassFusion to a host.</summary>
public static class GrassFusionServiceCollectionExtensions
{
    /// <summary>
    /// Registers <see cref="GrassFusionService"/>, the hosted service behind it, its metrics and its health check.
    /// Options are read from the configuration section <c>GrassFusion</c> and checked when the host starts.
    /// </summary>
    /// <remarks>
    /// Further calls configure the same service, and a warning is logged if more than one has a delegate. For another
    /// model, use <see cref="AddKeyedGrassFusion"/>.
    /// </remarks>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Runs after the configuration is read, so what it sets wins.</param>
    public static IServiceCollection AddGrassFusion(
        this IServiceCollection services, Action<GrassFusionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddGrassFusionOptions(configure);
        if (configure is not null)
        {
            services.AddSingleton(new ConfiguringCall());
        }

        return services.Has<StreamPump>(name: default) ? services : services.AddStream(name: default);
    }

    /// <summary>
    /// Registers one of several <see cref="GrassFusionService"/>s, as a keyed service. It shares no setting with the
    /// others: its options are named after it, and read from the section <c>GrassFusion:Streams:name</c>. Its health
    /// check is <c>grassfusion.name</c>, its log category is <c>GrassFusion.name</c>, and its measurements have the
    /// tag <c>stream</c>.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="name">The service key: 1 to 64 ASCII letters, digits, hyphens and single underscores.</param>
    /// <param name="configure">Runs after the configuration is read, so what it sets wins.</param>
    /// <exception cref="ArgumentException">The name is not of that form, or is taken in any case.</exception>
    public static IServiceCollection AddKeyedGrassFusion(
        this IServiceCollection services, string name, Action<GrassFusionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        var stream = StreamName.Checked(name);
        if (services.Has<StreamPump>(stream))
        {
            throw new ArgumentException(
                $"There is a stream called '{name}' already. Give each its own name, or change that one's options " +
                "with Configure<GrassFusionOptions>(name, ...).",
                nameof(name));
        }

        services.AddOptionsAndMetrics(stream).AddStream(stream);
        return configure is null ? services : services.Configure(name, configure);
    }

    /// <summary>
    /// Registers what a hosted feed of one's own needs, and no service: bound and validated options, a clock, logging
    /// and <see cref="StreamMetrics"/>.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Runs after the configuration is read, so what it sets wins.</param>
    public static IServiceCollection AddGrassFusionOptions(
        this IServiceCollection services, Action<GrassFusionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);

        // Binding twice would add each feature to the list twice.
        if (!services.Has<StreamMetrics>(name: default))
        {
            services.AddOptionsAndMetrics(name: default);
        }

        return configure is null ? services : services.Configure(configure);
    }

    // In what follows, a null key makes an ordinary registration.
    private static IServiceCollection AddOptionsAndMetrics(this IServiceCollection services, StreamName name)
    {
        services.AddOptions<GrassFusionOptions>(name.Options).BindConfiguration(name.Section).ValidateOnStart();
        services.TryAddEnumerable(
            ServiceDescriptor.Singleton<IValidateOptions<GrassFusionOptions>, OptionsValidator>());
        services.TryAddSingleton(TimeProvider.System);
        return services.AddLogging().AddMetrics().AddKeyedSingleton(name.Key, (provider, _) => new StreamMetrics(
            provider.GetRequiredService<IMeterFactory>(), provider.GetRequiredService<TimeProvider>(), name));
    }

    private static IServiceCollection AddStream(this IServiceCollection services, StreamName name)
    {
        StreamPump PumpOf(IServiceProvider provider) => provider.Get<StreamPump>(name);

        services.AddKeyedSingleton(name.Key, (provider, _) => CreatePump(provider, name));
        services.AddKeyedSingleton(name.Key, (provider, _) => new GrassFusionService(PumpOf(provider)));
        services.AddSingleton<IHostedService>(provider =>
            new PumpLifecycle(PumpOf(provider), provider.GetRequiredService<IHostApplicationLifetime>()));
        services.AddHealthChecks().Add(new HealthCheckRegistration(
            name.HealthCheck, provider => new StreamHealthCheck(PumpOf(provider)), failureStatus: null, tags: null));
        return services;
    }

    private static StreamPump CreatePump(IServiceProvider provider, StreamName name)
    {
        var logger = provider.GetRequiredService<ILoggerFactory>().CreateLogger(name.LogCategory);
        if (name.Key is null && provider.GetServices<ConfiguringCall>().Count() is > 1 and var calls)
        {
            Log.ConfiguredAgain(logger, calls);
        }

        // An application may have put an IOptions of its own in place for the unnamed stream.
        var options = name.Key is null
            ? provider.GetRequiredService<IOptions<GrassFusionOptions>>().Value
            : provider.GetRequiredService<IOptionsMonitor<GrassFusionOptions>>().Get(name.Key);
        return new(
            options.Snapshot(), provider.GetRequiredService<TimeProvider>(), provider.Get<StreamMetrics>(name), logger);
    }

    /// <summary>The unnamed stream must also work in a container that has no keyed services.</summary>
    private static T Get<T>(this IServiceProvider provider, StreamName name)
        where T : notnull =>
        name.Key is null ? provider.GetRequiredService<T>() : provider.GetRequiredKeyedService<T>(name.Key);

    /// <summary>Names that differ only in case would share a section of the configuration.</summary>
    private static bool Has<T>(this IServiceCollection services, StreamName name) =>
        services.Any(service => service.ServiceType == typeof(T)
            && string.Equals(service.ServiceKey as string, name.Key, StringComparison.OrdinalIgnoreCase));

    /// <summary>Marks one call of <see cref="AddGrassFusion"/> that had a delegate.</summary>
    private sealed class ConfiguringCall;
}
