using Confluent.Kafka;

namespace GrassFusion.Kafka.Models;

/// <summary>Marks a model that is of too few records to settle the features, which its file does not say.</summary>
internal static class ProvisionalHeader
{
    private const string Name = "grassfusion.provisional";

    public static Headers AddTo(Headers? headers)
    {
        headers ??= [];
        headers.Add(Name, [1]);
        return headers;
    }

    public static bool IsIn(Headers? headers) => headers is not null && headers.TryGetLastBytes(Name, out _);
}
