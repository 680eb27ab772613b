using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using GrassFusion.Streaming;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds the answering of messages to a host.</summary>
public static class GrassFusionMessageServiceCollectionExtensions
{
    /// <summary>
    /// Registers an <see cref="IMessageService"/> that needs no broker. It answers with a <see cref="FrozenModel"/> if
    /// one is registered already, and otherwise through the service of <c>AddGrassFusion</c>, which it adds.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Runs after the configuration is read, so what it sets wins.</param>
    public static IServiceCollection AddGrassFusionMessages(
        this IServiceCollection services, Action<GrassFusionOptions>? configure = null)
    {
        services.AddGrassFusionMessageOptions();
        if (services.Has<IMessageService>())
        {
            return services.AddGrassFusionOptions(configure);
        }

        if (!services.Has<FrozenModel>())
        {
            return services.AddGrassFusion(configure).AddSingleton<IMessageService, LocalMessageService>();
        }

        services.AddGrassFusionOptions(configure).AddSingleton<FrozenMessageService>();
        services.AddHealthChecks().AddCheck<FrozenMessageService>(StreamMonitor.HealthCheckName);
        return services.AddSingleton<IMessageService>(provider => provider.GetRequiredService<FrozenMessageService>());
    }

    /// <summary>
    /// Registers only the <see cref="MessageOptions"/>, which are read from the configuration section
    /// <c>GrassFusion:Messages</c> and checked when the host starts.
    /// </summary>
    public static IServiceCollection AddGrassFusionMessageOptions(this IServiceCollection services)
    {
        ArgumentNullException.ThrowIfNull(services);

        // Binding twice would add each ignored field and each spelling of a gap twice.
        if (!services.Has<BoundOptions>())
        {
            Bind(services.AddSingleton(new BoundOptions()));
        }

        return services;
    }

    private static void Bind(IServiceCollection services) => services.AddOptions<MessageOptions>()
        .BindConfiguration(MessageOptions.Section, binder => binder.ErrorOnUnknownConfiguration = true)
        .Validate(
            options => !string.IsNullOrEmpty(options.IdField),
            $"{MessageOptions.Section}:{nameof(MessageOptions.IdField)} must name a field.")
        .Validate(
            options => options.MaxBytes is >= 1 and <= MessageOptions.HighestMaxBytes,
            $"{MessageOptions.Section}:{nameof(MessageOptions.MaxBytes)} "
                + $"must be from 1 to {MessageOptions.HighestMaxBytes}.")
        .ValidateOnStart();

    private static bool Has<T>(this IServiceCollection services) =>
        services.Any(service => service.ServiceType == typeof(T));

    /// <summary>Marks that the options have been bound.</summary>
    private sealed class BoundOptions;
}
