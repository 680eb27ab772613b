using GrassFusion.Formats.Messages;
using Microsoft.Extensions.DependencyInjection;

namespace GrassFusion.Kafka.Serving;

/// <summary>What every host that reads messages registers.</summary>
internal static class MessageServices
{
    public static void AddMessageOptions(this IServiceCollection services) => services.AddOptions<MessageOptions>()
        .BindConfiguration(MessageOptions.Section, binder => binder.ErrorOnUnknownConfiguration = true)
        .Validate(
            options => !string.IsNullOrEmpty(options.IdField),
            $"{MessageOptions.Section}:{nameof(MessageOptions.IdField)} must name a field.")
        .Validate(
            options => options.MaxBytes is >= 1 and <= MessageOptions.HighestMaxBytes,
            $"{MessageOptions.Section}:{nameof(MessageOptions.MaxBytes)} "
                + $"must be from 1 to {MessageOptions.HighestMaxBytes}.")
        .ValidateOnStart();
}
