namespace GrassFusion.Streaming.Tests.Support;

/// <summary>Time series as records, and their answers.</summary>
internal static class Series
{
    public const int WarmUp = 600;

    /// <summary>A record each minute from each unit, with the units in turn.</summary>
    public static StreamRecord[] Records(IEnumerable<double[]> rows, int units = 1) =>
        [.. rows.Select((values, row) => new StreamRecord(values, $"r{row}")
        {
            Time = Plant.Start.AddMinutes(row / units),
            Unit = units > 1 ? $"pump {row % units}" : null,
        })];

    public static double[][] Interleave(params double[][][] units) =>
        [.. Enumerable.Range(0, units[0].Length).SelectMany(row => units.Select(unit => unit[row]))];

    public static GrassFusionOptions Options(Action<GrassFusionOptions> change = null) => Small.Options(options =>
    {
        (options.WarmUpRecords, options.Uncertainty) = (WarmUp, true);
        change?.Invoke(options);
    });

    /// <summary>Each record's first result, and the last model.</summary>
    public static (RecordResult[] Results, SubspaceModel Model) Stream(
        IEnumerable<StreamRecord> records, Action<GrassFusionOptions> change = null)
    {
        using var stream = new StreamClusterer(Options(change));
        RecordResult[] results = [.. stream.Process(records).Where(result => result.Revision == 0)];
        Assert.Null(stream.LastSolveError);
        return (results, stream.Model);
    }

    /// <summary>The model, saved and loaded.</summary>
    public static SubspaceModel Stored(SubspaceModel model)
    {
        using var folder = new TempFolder();
        ModelFile.Save(model, folder["model"]);
        return ModelFile.Load(folder["model"]);
    }

    public static double Flagged(IEnumerable<RecordResult> results) =>
        results.Average(result => result.Status == RecordStatus.Outlier ? 1.0 : 0);

    public static double Error(double[][] truth, double[][] gappy, IEnumerable<RecordResult> results) =>
        Plant.Error(truth, gappy, results.Select(result => result.Values));
}
