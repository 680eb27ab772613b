using GrassFusion.Formats.Serving;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Hosting;
using GrassFusion.Kafka.Node;
using GrassFusion.Streaming;
using Microsoft.Extensions.Options;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds GrassFusion on Kafka to a host.</summary>
public static class GrassFusionKafkaServiceCollectionExtensions
{
    /// <summary>
    /// Registers a hosted service that answers the records of a topic, with its metrics and health check. It is used in
    /// place of <c>AddGrassFusion</c>. If it fails, it stops the host and sets the exit code to 1. Options are read
    /// from the configuration sections <c>GrassFusion</c>, <c>GrassFusion:Kafka</c> and <c>GrassFusion:Messages</c>,
    /// and checked when the host starts.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">
    /// Sets brokers and topics. It runs after the configuration is read, so what it sets wins.
    /// </param>
    /// <param name="configureStream">Sets the engine's options in the same way.</param>
    public static IServiceCollection AddGrassFusionKafka(
        this IServiceCollection services, Action<KafkaOptions>? configure = null,
            Action<GrassFusionOptions>? configureStream = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.AddGrassFusionOptions(configureStream);
        if (services.All(service => service.ServiceType != typeof(KafkaNode)))
        {
            services.AddGrassFusionMessageOptions();
            services.AddOptions<KafkaOptions>().BindConfiguration(
                KafkaOptions.SectionName, binder => binder.ErrorOnUnknownConfiguration = true).ValidateOnStart();
            services.AddSingleton<IValidateOptions<KafkaOptions>, KafkaOptionsValidator>();
            services.AddSingleton<NodeContext>().AddSingleton<KafkaNode>();
            services.AddSingleton<IMessageService>(provider => provider.GetRequiredService<KafkaNode>());
            services.AddSingleton(provider => provider.GetRequiredService<NodeContext>().Events.Handlers);
            services.AddHostedService(provider => provider.GetRequiredService<KafkaNode>());
            services.AddHealthChecks().AddCheck<KafkaHealthCheck>(KafkaHealthCheck.Name);
        }

        return configure is null ? services : services.Configure(configure);
    }
}
