namespace GrassFusion.Cli.Serve;

/// <summary>The guards on HTTP, from the configuration section <c>GrassFusion:Http</c>.</summary>
internal sealed class HttpOptions
{
    public const string Section = "GrassFusion:Http";

    /// <summary>A body is held in memory whole.</summary>
    public const int HighestMaxBodyBytes = 256 << 20;

    /// <summary>
    /// Required on every route but the two probes, if set. It has no flag, because any user can read a command line.
    /// </summary>
    public string? Token { get; set; }

    /// <summary>The default takes a whole warm-up of records with some hundred features in one request.</summary>
    public int MaxBodyBytes { get; set; } = 8 << 20;
}
