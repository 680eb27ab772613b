using GrassFusion.Completion;
using static GrassFusion.Tuning.FitTuning.NoiseChoice;

namespace GrassFusion.Solving;

/// <summary>
/// Decides by held-out cells whether each feature gets a noise variance of its own. Evidence always says yes, but where
/// values are far from Gaussian, as with pixels that are mostly blank, the quietest features then take over the fit.
/// </summary>
internal static class NoiseChoice
{
    private static readonly FitPlan Trial =
        FitPlan.Full with { HeldSteps = FitPlan.Always, Steps = 12, Tolerance = 0.01 };

    private static readonly FitPlan QuickTrial = Trial with { HeldSteps = 1, Steps = 4 };

    /// <summary>Marks the mixture's subspaces with the choice.</summary>
    public static Mixture Make(Mixture mixture, Random random, Budget budget)
    {
        int[] rows = Rows.Spread(Rows.All(mixture.Records.Count), MostRecords * mixture.Count);
        return mixture.WithEvenNoise(EvenWins(mixture, mixture.Components, rows, Trial, random, budget));
    }

    /// <summary>A quicker choice, by a few steps on some pieces of a settled mixture.</summary>
    public static bool PrefersEven(Mixture mixture, Random random, Budget budget)
    {
        List<Component> tried = [.. mixture.Components.OrderByDescending(component => component.Size)
            .Take(1 + (QuickFeatures / mixture.Records.FeatureCount))];
        int[] rows = Rows.Where(mixture.Records.Count, i => tried.Exists(component => component.Membership[i] > 0.5));
        return EvenWins(mixture, tried, Rows.Spread(rows, MostRecords), QuickTrial, random, budget);
    }

    /// <summary>Whether even noise fills hidden cells of these rows better.</summary>
    private static bool EvenWins(
        Mixture mixture, List<Component> tried, int[] rows, FitPlan plan, Random random, Budget budget)
    {
        Mixture Refit(Mixture copy, bool even, Budget inner) => copy.WithEvenNoise(even).Refine(plan, inner);
        return HeldOutCells.GainOfVariant(mixture, tried, rows, HiddenShare, Refit, random, budget)
            > (Annealing.HasFewValues(mixture) ? 0 : Significance);
    }
}
