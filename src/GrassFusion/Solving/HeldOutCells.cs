using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.HeldOutCells;

namespace GrassFusion.Solving;

/// <summary>
/// A few cells hidden from a search. On real data evidence keeps rising with the number of clusters after
/// fills have stopped gaining, and these cells show where that happens.
/// </summary>
internal sealed class HeldOutCells
{
    private readonly SparseRecords _hidden;

    public HeldOutCells(SparseRecords records, double hiddenShare, Random random) =>
        (Visible, _hidden) = records.SplitCells(
            (i, _) => records.Observed(i) >= FewestValues && random.NextDouble() < hiddenShare);

    public delegate Mixture Trial(Mixture copy, bool isVariant, Budget budget);

    public SparseRecords Visible { get; }

    /// <summary>
    /// Refits some components twice, from the memberships that they have and without some cells of these rows, and
    /// returns the standard errors by which a variant fills those cells better than the plain fit.
    /// </summary>
    public static double GainOfVariant(
        Mixture mixture, List<Component> tried, int[] rows, double hiddenShare, Trial refit, Random random,
        Budget budget)
    {
        var heldOut = new HeldOutCells(mixture.Records.Take(rows), hiddenShare, random);
        double[][] errors = budget.Map(2, random, (choice, _, inner) =>
        {
            Mixture copy = mixture.Part(tried, heldOut.Visible);
            foreach ((Component from, Component to) in tried.Zip(copy.Components))
            {
                Array.ConvertAll(rows, row => from.Membership[row]).CopyTo(to.Membership, 0);
            }

            return heldOut.Errors(refit(copy, isVariant: choice == 1, inner));
        });
        return Excess(errors[0], errors[1]);
    }

    /// <summary>How many standard errors the first errors lie above the second, record by record.</summary>
    public static double Excess(double[] errors, double[] others)
    {
        double sum = 0, squares = 0;
        for (int i = 0; i < errors.Length; i++)
        {
            sum += errors[i] - others[i];
            squares += (errors[i] - others[i]) * (errors[i] - others[i]);
        }

        return squares > 0 ? sum / Math.Sqrt(squares) : 0;
    }

    /// <summary>
    /// Each record's squared error on its hidden cells, for a mixture fitted to <see cref="Visible"/>.
    /// </summary>
    public double[] Errors(Mixture mixture)
    {
        SparseRecords misses = _hidden.Take(Rows.All(_hidden.Count));
        foreach (Component component in mixture.Components)
        {
            int[] rows = Rows.Where(misses.Count, i => misses.Observed(i) > 0 && component.Membership[i] > 0);
            Matrix coefficients = Projections.Coefficients(component.Subspace, Visible, rows);
            for (int row = 0; row < rows.Length; row++)
            {
                ReadOnlySpan<int> features = misses.Features(rows[row]);
                Span<double> values = misses.Values(rows[row]);
                for (int cell = 0; cell < features.Length; cell++)
                {
                    values[cell] -= component.Membership[rows[row]]
                        * component.Subspace.Predict(features[cell], coefficients.Row(row));
                }
            }
        }

        double[] errors = new double[misses.Count];
        for (int i = 0; i < errors.Length; i++)
        {
            foreach (double miss in misses.Values(i))
            {
                errors[i] += Math.Min(miss * miss, SparseRecords.SpikeLimit * SparseRecords.SpikeLimit);
            }
        }

        return errors;
    }
}
