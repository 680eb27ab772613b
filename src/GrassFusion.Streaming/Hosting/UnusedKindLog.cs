using GrassFusion.Settings;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Streaming.Hosting;

/// <summary>
/// Warns, once each, of the names in <see cref="GrassFusionOptions.Kinds"/> that a model lacks. A service cannot refuse
/// them, since a feature may join its stream later. It serves one thread.
/// </summary>
internal sealed partial class UnusedKindLog(GrassFusionOptions options, ILogger logger)
{
    private readonly HashSet<string> _named = [];

    public void Check(SubspaceModel model)
    {
        foreach (string name in options.Kinds.Keys.Where(name => !model.Features.Contains(name) && _named.Add(name)))
        {
            Unused(logger, FeatureNames.Quote(name));
        }
    }

    [LoggerMessage(
        20, LogLevel.Warning,
        "A kind is given for {Name}, which is no feature of the model. It has no effect unless that feature joins.")]
    private static partial void Unused(ILogger logger, string name);
}
