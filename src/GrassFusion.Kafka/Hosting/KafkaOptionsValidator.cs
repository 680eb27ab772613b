using GrassFusion.Kafka.Clients;
using Microsoft.Extensions.Options;

namespace GrassFusion.Kafka.Hosting;

/// <summary>Finds what is wrong with the options before anything connects.</summary>
internal sealed class KafkaOptionsValidator : IValidateOptions<KafkaOptions>
{
    /// <summary>More than a worker answers in a second, and so every record.</summary>
    private const int HighestSampleRate = 1_000_000;

    public ValidateOptionsResult Validate(string? name, KafkaOptions options) =>
        FindProblems(options).ToList() is { Count: > 0 } problems
            ? ValidateOptionsResult.Fail(problems)
            : ValidateOptionsResult.Success;

    private static IEnumerable<string> FindProblems(KafkaOptions options)
    {
        var topics = new Topics(options);
        (bool IsWrong, string Option, string Complaint)[] checks =
        [
            (string.IsNullOrWhiteSpace(options.BootstrapServers), nameof(options.BootstrapServers), "is required"),
            (topics.Inputs.Count == 0, nameof(options.InputTopic), "is required"),
            (topics.Output.Length == 0, nameof(options.OutputTopic), "is required"),
            (!Enum.IsDefined(options.Role), nameof(options.Role), "must be all, worker or learner"),
            (options.SampleRate is < 1 or > HighestSampleRate, nameof(options.SampleRate),
                $"must be from 1 to {HighestSampleRate}"),
            (options.StallTimeout.TotalSeconds is < 1 or > TimeSpan.SecondsPerDay, nameof(options.StallTimeout),
                "must be from 1 second to 1 day"),
        ];
        List<string> problems = [.. checks.Where(check => check.IsWrong)
            .Select(check => $"{KafkaOptions.SectionName}:{check.Option} {check.Complaint}.")];
        if (problems.Count == 0)
        {
            // Later names are made from earlier ones, so the first bad one is the cause.
            problems.AddRange(topics.All.Select(Topics.FindProblem).OfType<string>().Take(1));
            problems.AddRange(topics.All.CountBy(topic => topic).Where(topic => topic.Value > 1).Select(topic =>
                $"The topic {topic.Key} is given two uses; "
                + "the input, output, dead-letter, model, feedback and events topics must all differ."));
        }

        return problems.Concat(ClientSettings.FindProblems(options));
    }
}
