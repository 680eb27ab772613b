namespace GrassFusion.Streaming.Hosting;

/// <summary>What one of a host's streams is called in each place. The default value is the unnamed stream.</summary>
internal readonly record struct StreamName(string? Key)
{
    private const int Longest = 64;

    public string Options => Key ?? Microsoft.Extensions.Options.Options.DefaultName;

    public string Section =>
        Key is null ? GrassFusionOptions.SectionName : $"{GrassFusionOptions.SectionName}:Streams:{Key}";

    public string HealthCheck => Below(StreamMonitor.HealthCheckName);

    public string LogCategory => Below(StreamMonitor.LogCategory);

    /// <summary>A name must survive as part of an environment variable, where two underscores separate.</summary>
    public static StreamName Checked(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return name.Length is > 0 and <= Longest && !name.Contains("__", StringComparison.Ordinal)
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_')
            ? new(name)
            : throw new ArgumentException(
                $"A stream's name has 1 to {Longest} letters, digits, hyphens and single underscores, " +
                $"but this is {FeatureNames.Quote(name)}.",
                nameof(name));
    }

    private string Below(string root) => Key is null ? root : $"{root}.{Key}";
}
