using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kinds;
using GrassFusion.Solving;
using static GrassFusion.Tuning.KindTuning.LogTrial;

namespace GrassFusion.KindLearning;

/// <summary>
/// Tries logarithms out on a small part of the records. Skew alone does not call for them: skewed features may be exact
/// sums of each other, as spectra are of their components, and a logarithm would bend those subspaces.
/// </summary>
internal static class LogTrial
{
    /// <summary>
    /// Whether hidden cells are filled clearly better under the logged forms than under the plain ones.
    /// </summary>
    public static bool Pays(
        IReadOnlyList<double[]> sample, FeatureForm[] plain, FeatureForm[] logged, int seed, Budget budget)
    {
        var random = new Random(seed);
        int[] changed = Rows.Spread(Rows.Where(plain.Length, j => !plain[j].IsLike(logged[j])), MostFeatures / 2);
        int[] others = Rows.Spread([.. Rows.All(plain.Length).Except(changed)], MostFeatures - changed.Length);
        int[] features = [.. changed, .. others];
        double[] Readings(double[] record) =>
            Array.ConvertAll(features, j => plain[j].IsReading(record[j]) ? record[j] : double.NaN);
        double Hide(double value) => random.NextDouble() < HiddenShare ? double.NaN : value;

        int[] rows = Rows.Sample(Rows.All(sample.Count), MostRecords, random);
        double[][] truth = Array.ConvertAll(rows, row => Readings(sample[row]));
        double[][] hidden = Array.ConvertAll(truth, record => Array.ConvertAll(record, Hide));
        (double Absolute, double Squared)[][] errors = budget.Map(2, random, (which, _, inner) =>
            Errors(truth, hidden, new(Array.ConvertAll(features, j => (which == 0 ? plain : logged)[j])), seed, inner));

        // Squares follow the largest values, and absolute errors the usual ones. Both must gain.
        double Ratio(Func<(double Absolute, double Squared), double> size) => Math.Exp(
            Rows.All(changed.Length).Select(j => Math.Log(size(errors[1][j]) / size(errors[0][j])))
                .Where(double.IsFinite).DefaultIfEmpty().Average());
        return Math.Max(Ratio(error => error.Absolute), Ratio(error => Math.Sqrt(error.Squared))) < ClearGain;
    }

    /// <summary>Each feature's sums of errors, in the user's units.</summary>
    private static (double Absolute, double Squared)[] Errors(
        double[][] truth, double[][] hidden, FeatureForms forms, int seed, Budget budget)
    {
        double[][] mapped = Array.ConvertAll(hidden, record => forms.Map(record));
        ReadOnlyMemory<double>[] records = Array.ConvertAll(mapped, record => (ReadOnlyMemory<double>)record);

        // One subspace gives the same verdict as a search for several, in a fiftieth of the time.
        SubspaceModel model = BatchSolver.Fit(
            new string[forms.Count], records, forms, new() { Seed = seed, Clusters = 1 }, budget);
        var (assigner, placement) = (new Assigner(model), new Placement[1]);
        var errors = new (double Absolute, double Squared)[forms.Count];
        double[] filled = new double[forms.Count], deviations = new double[forms.Count];
        for (int row = 0; row < truth.Length; row++)
        {
            assigner.Assign(mapped[row], placement, filled, deviations);
            for (int j = 0; j < filled.Length; j++)
            {
                double fill = forms[j].Transform is LogTransform log
                    ? log.Unmap(filled[j], deviations[j], model.Scaling.Ceilings[j]).Mean
                    : filled[j];
                if (double.IsNaN(hidden[row][j]) && Math.Abs(fill - truth[row][j]) is var error and < double.MaxValue)
                {
                    errors[j] = (errors[j].Absolute + error, errors[j].Squared + (error * error));
                }
            }
        }

        return errors;
    }
}
