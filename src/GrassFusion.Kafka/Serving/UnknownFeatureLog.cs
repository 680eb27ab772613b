using GrassFusion.Formats.Tables;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Serving;

/// <summary>Names, once each, the numeric fields that the model does not have. Any thread may call it.</summary>
internal sealed partial class UnknownFeatureLog(ILogger logger)
{
    /// <summary>A producer that makes up a name for each record must fill neither the memory nor the log.</summary>
    private const int MostNamed = 100;

    private readonly HashSet<string> _named = [];

    public void Report(string name)
    {
        var quoted = UserText.Quote(name);
        lock (_named)
        {
            if (_named.Count >= MostNamed || !_named.Add(quoted))
            {
                return;
            }
        }

        Unknown(logger, quoted);
    }

    [LoggerMessage(50, LogLevel.Warning, "The model has no feature {Name}, so that field is only carried through.")]
    private static partial void Unknown(ILogger logger, string name);
}
