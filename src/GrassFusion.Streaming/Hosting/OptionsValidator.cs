using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Options;

namespace GrassFusion.Streaming.Hosting;

/// <summary>Reports settings that are unknown, misread or out of range, under their configuration keys.</summary>
internal sealed class OptionsValidator(IConfiguration configuration) : IValidateOptions<GrassFusionOptions>
{
    private static readonly HashSet<string> Keys =
        typeof(GrassFusionOptions).GetProperties().Select(property => property.Name)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);

    private static readonly string[] Times =
        [nameof(GrassFusionOptions.WarmUpTime), nameof(GrassFusionOptions.RefineInterval),
            nameof(GrassFusionOptions.CheckpointInterval)];

    public ValidateOptionsResult Validate(string? name, GrassFusionOptions options)
    {
        var section = configuration.GetSection(new StreamName(string.IsNullOrEmpty(name) ? null : name).Section);

        // The binder takes a bare number as days, which nobody who writes 10 means.
        var bareTimes = Times
            .Where(key => section[key] is { Length: > 0 } text && !text.Contains(':', StringComparison.Ordinal))
            .Select(key => new OptionProblem(key, "must be written as hours:minutes:seconds, such as 00:00:10"));

        // And it passes over a single value where it wants a list.
        OptionProblem[] bareFeatures = string.IsNullOrEmpty(section[nameof(options.Features)])
            ? []
            : [new(nameof(options.Features), "must be a list, with the keys Features:0, Features:1 and so on")];

        // A misspelt StateFolder would otherwise mean no state, silently. Sections below this one belong to the feeds.
        var unknown = section.GetChildren()
            .Where(child => !string.IsNullOrEmpty(child.Value) && !Keys.Contains(child.Key))
            .Select(child => new OptionProblem(child.Key, "is not a setting"));

        var problems = unknown.Concat(bareTimes).Concat(bareFeatures).Concat(options.FindProblems())
            .Select(problem => $"{section.Path}:{problem}").ToList();
        return problems.Count == 0 ? ValidateOptionsResult.Success : ValidateOptionsResult.Fail(problems);
    }
}
