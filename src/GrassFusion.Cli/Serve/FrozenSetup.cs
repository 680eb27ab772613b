using GrassFusion.Cli.Files;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Serving;
using GrassFusion.Kafka;
using GrassFusion.Streaming;
using Microsoft.Extensions.DependencyInjection;

namespace GrassFusion.Cli.Serve;

/// <summary>What <c>serve --model</c> registers, and the settings that it refuses.</summary>
internal static class FrozenSetup
{
    public static void AddFrozenModel(this IServiceCollection services, string path)
    {
        var model = SavedModels.Load(path);
        if (model.Clusters.Count == 0)
        {
            throw new UsageException($"--model: {path} has no clusters, and so could place no record");
        }

        services.AddSingleton(new FrozenModel(model));
        services.AddOptions<GrassFusionOptions>()
            .Validate(options => options.StateFolder is null, "--model learns nothing, and so takes no --state.")
            .Validate(
                options => options.Features?.SequenceEqual(model.Features) != false,
                "--features must be those of --model, in their order. Leave them out to use the model's.");
        services.AddOptions<KafkaOptions>()
            .Validate(options => options.Role != KafkaRole.Learner, "--model learns nothing, and so has no learner.");
    }
}
