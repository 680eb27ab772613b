using GrassFusion.Assignment;

namespace GrassFusion.Inspection;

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

    /// <summary>How far each value lies off the nearest subspace, in noise deviations.</summary>
    public static double[] Residuals(Assigner assigner, double[] mapped)
    {
        double[] residuals = new double[mapped.Length];
        assigner.Residuals(mapped, residuals);
        return residuals;
    }

    public static Misfit[] Of(SubspaceModel model, Assigner assigner, double[] record)
    {
        double[] values = model.Scaling.Forms.Map(record), residuals = Residuals(assigner, values);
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
            record[j],
            model.Scaling.Forms.Unmap(j, expected[j]),
            (float)((values[j] - expected[j]) / deviations[j])))
            .Where(misfit => float.IsFinite(misfit.Deviations))
            .OrderByDescending(misfit => Math.Abs(misfit.Deviations))];

        return [.. misfits.Where((misfit, place) => place == 0 || Math.Abs(misfit.Deviations) >= LeastDeviations)];
    }
}
