using GrassFusion.Completion;

namespace GrassFusion.Solving;

/// <summary>
/// Decides by held-out cells whether each feature gets a noise variance of its own. Evidence always says yes, but where
/// values are far from Gaussian, as with pixels that are mostly blank, the quietest features then take over the fit.
/// </summary>
internal static class NoiseChoice
{
    /// <summary>The choice needs no more records than this.</summary>
    private const int MostRecords = 1000;

    /// <summary>The trial fits are thrown away, so they can spare many cells.</summary>
    private const double HiddenShare = 0.2;

    /// <summary>
    /// Even noise must fill better by this many standard errors, unless there are few values to estimate each variance
    /// from.
    /// </summary>
    private const double Significance = 1;

    private static readonly FitPlan Trial =
        FitPlan.Full with { HeldSteps = FitPlan.Always, Steps = 12, Tolerance = 0.01 };

    /// <summary>Marks the mixture's subspaces with the choice.</summary>
    public static Mixture Make(Mixture mixture, Random random, Effort effort)
    {
        int[] rows = Rows.Spread(Rows.All(mixture.Records.Count), MostRecords * mixture.Count);
        var heldOut = new HeldOutCells(mixture.Records.Take(rows), HiddenShare, random);
        double[][] errors = effort.Map(2, random, (choice, _, inner) =>
        {
            Mixture trial = Mixture.Of(heldOut.Visible, mixture.Subspaces, mixture.Tail);
            foreach ((Component from, Component to) in mixture.Components.Zip(trial.Components))
            {
                to.Subspace.EvenNoise = choice == 1;
                Array.ConvertAll(rows, row => from.Membership[row]).CopyTo(to.Membership, 0);
            }

            return heldOut.Errors(trial.Refine(Trial, inner));
        });
        bool even = HeldOutCells.Excess(errors[0], errors[1]) > (Annealing.HasFewValues(mixture) ? 0 : Significance);
        foreach (Subspace subspace in mixture.Subspaces)
        {
            subspace.EvenNoise = even;
        }

        return mixture;
    }
}
