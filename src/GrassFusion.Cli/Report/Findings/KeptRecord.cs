using GrassFusion.Inspection;

namespace GrassFusion.Cli.Report.Findings;

/// <summary>A record with its answer, and the model that gave it.</summary>
internal sealed record KeptRecord(string Id, long Number, double[] Values, Placement Placement, SubspaceModel Model)
{
    /// <summary>Says which features make it strange.</summary>
    public StrangeRecord Explain()
    {
        var (inspector, bands) = (new ModelInspector(Model), new FeatureBands(Values.Length));
        double[] residuals = inspector.ResidualsOf(Values);
        float Largest(int band) => (float)residuals.Skip(bands.Start(band)).Take(bands.Width(band)).MaxBy(Math.Abs);
        return new StrangeRecord(
            Id,
            Number,
            Placement.Cluster,
            (float)Placement.OutlierScore,
            Placement.Status == RecordStatus.Outlier,
            inspector.MisfitsOf(Values),
            [.. Enumerable.Range(0, bands.Count).Select(Largest)]);
    }
}
