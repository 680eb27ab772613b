namespace GrassFusion.Cli.Report.Findings;

/// <summary>Groups neighbouring features, so that a picture of all features has a bounded size.</summary>
/// <param name="Features">How many features there are.</param>
internal readonly record struct FeatureBands(int Features)
{
    /// <summary>About as many rows as a plot can show.</summary>
    private const int Most = 100;

    public int Count => Math.Min(Features, Most);

    public int Start(int band) => band * Features / Count;

    public int Width(int band) => Start(band + 1) - Start(band);
}
