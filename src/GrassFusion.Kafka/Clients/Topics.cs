using GrassFusion.Shared.Text;

namespace GrassFusion.Kafka.Clients;

/// <summary>The names of a group and its topics, with the defaults filled in.</summary>
internal sealed class Topics
{
    /// <summary>
    /// The model and feedback topics use this partition alone, so they work however many a broker gave them.
    /// </summary>
    public const int OnlyPartition = 0;

    /// <summary>Kafka's own limit.</summary>
    private const int LongestName = 249;

    public Topics(KafkaOptions options)
    {
        Inputs = [.. (options.InputTopic ?? "")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Distinct()];
        Output = options.OutputTopic ?? "";

        // A fixed default would make two unrelated streams share one model.
        Group = Given(options.Group) ?? $"grassfusion-{(Inputs.Count > 0 ? Inputs[0] : "")}";
        DeadLetters = Given(options.DeadLetterTopic) ?? $"{Output}.dead-letters";
        Models = Given(options.ModelTopic) ?? $"{Group}.models";
        Feedback = Given(options.FeedbackTopic) ?? $"{Group}.feedback";
        Events = Given(options.EventsTopic);
    }

    public IReadOnlyList<string> Inputs { get; }

    public string Output { get; }

    public string DeadLetters { get; }

    public string Models { get; }

    public string Feedback { get; }

    /// <summary>It has no default, since a cluster may forbid a topic that nobody asked for.</summary>
    public string? Events { get; }

    public string Group { get; }

    public string LearnerGroup => $"{Group}.learner";

    public IEnumerable<string> All =>
        [.. Inputs, Output, DeadLetters, Models, Feedback, .. Events is null ? [] : new[] { Events }];

    /// <summary>Why Kafka would refuse the name, or null.</summary>
    public static string? FindProblem(string name) =>
        name.Length is > 0 and <= LongestName && name is not ("." or "..")
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-')
            ? null
            : $"{UserText.Quote(name)} cannot name a topic: use up to {LongestName} letters, digits, '.', '_' and '-'.";

    private static string? Given(string? name) => string.IsNullOrEmpty(name) ? null : name;
}
