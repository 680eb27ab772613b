using GrassFusion.Assignment;

namespace GrassFusion.Cli.Report.Findings;

/// <summary>Says which features make a record strange.</summary>
internal static class Misfits
{
    /// <summary>They fit one row of the table.</summary>
    private const int MostNamed = 3;

    /// <summary>
    /// One wrong value drags the fit, and so leaves the others a smaller misfit that is not their own.
    /// </summary>
    private const double LeastShareOfWorst = 0.4;

    /// <summary>A value nearer than this to what the others suggest is not worth naming.</summary>
    private const double LeastDeviations = 2;

    public static StrangeRecord Explain(KeptRecord record)
    {
        var (model, values, placement) =
            (record.Model, record.Model.Scaling.Forms.Map(record.Values), record.Placement);
        var assigner = new Assigner(model);
        double[] residuals = new double[values.Length];
        assigner.Residuals(values, residuals);
        int[] ranked = [.. Enumerable.Range(0, values.Length).Where(j => double.IsFinite(residuals[j]))
            .OrderByDescending(j => Math.Abs(residuals[j]))];
        int[] worst = [.. ranked.Take(MostNamed)
            .Where(j => Math.Abs(residuals[j]) >= LeastShareOfWorst * Math.Abs(residuals[ranked[0]]))];

        // What the model expects is what it fills in when it is not told these values.
        double[] blanked = [.. values], expected = new double[values.Length], deviations = new double[values.Length];
        Array.ForEach(worst, j => blanked[j] = double.NaN);
        assigner.Assign(blanked, new Placement[1], expected, deviations);
        Misfit[] misfits = [.. worst.Select(j => new Misfit(
            model.Features[j],
            record.Values[j],
            model.Scaling.Forms.Unmap(j, expected[j]),
            (float)((values[j] - expected[j]) / deviations[j])))
            .Where(misfit => float.IsFinite(misfit.Deviations))
            .OrderByDescending(misfit => Math.Abs(misfit.Deviations))];

        var bands = new FeatureBands(values.Length);
        float Largest(int band) => (float)residuals.Skip(bands.Start(band)).Take(bands.Width(band)).MaxBy(Math.Abs);
        return new StrangeRecord(
            record.Id,
            record.Number,
            placement.Cluster,
            (float)placement.OutlierScore,
            placement.Status == RecordStatus.Outlier,
            [.. misfits.Where((misfit, place) => place == 0 || Math.Abs(misfit.Deviations) >= LeastDeviations)],
            [.. Enumerable.Range(0, bands.Count).Select(Largest)]);
    }
}
