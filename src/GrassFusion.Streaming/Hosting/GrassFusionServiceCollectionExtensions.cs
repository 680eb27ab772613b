using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;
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
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Runs after the configuration is read, so what it sets wins.</param>
    public static IServiceCollection AddGrassFusion(
        this IServiceCollection services, Action<GrassFusionOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddGrassFusionOptions(configure);
        if (services.Has<StreamPump>())
        {
            return services;
        }

        services.AddSingleton(provider => new StreamPump(
            provider.GetRequiredService<IOptions<GrassFusionOptions>>().Value.Snapshot(),
            provider.GetRequiredService<TimeProvider>(),
            provider.GetRequiredService<StreamMetrics>(),
            provider.GetRequiredService<ILoggerFactory>().CreateLogger(Log.Category)));
        services.AddSingleton(provider => new GrassFusionService(provider.GetRequiredService<StreamPump>()));
        services.AddHostedService<PumpLifecycle>();
        services.AddHealthChecks().AddCheck<StreamHealthCheck>(StreamHealthCheck.Name);
        return services;
    }

    /// <summary>
    /// What every hosted feed needs: bound and validated options, a clock, logging and <see cref="StreamMetrics"/>.
    /// </summary>
    internal static IServiceCollection AddGrassFusionOptions(
        this IServiceCollection services, Action<GrassFusionOptions>? configure = null)
    {
        // Binding twice would add each feature to the list twice.
        if (!services.Has<StreamMetrics>())
        {
            services.AddOptions<GrassFusionOptions>().BindConfiguration(GrassFusionOptions.SectionName)
                .ValidateOnStart();
            services.AddSingleton<IValidateOptions<GrassFusionOptions>, OptionsValidator>();
            services.TryAddSingleton(TimeProvider.System);
            services.AddLogging().AddMetrics().AddSingleton<StreamMetrics>();
        }

        return configure is null ? services : services.Configure(configure);
    }

    private static bool Has<T>(this IServiceCollection services) =>
        services.Any(service => service.ServiceType == typeof(T));
}
