using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.FitTuning.PriorChoice;

namespace GrassFusion.Solving;

/// <summary>
/// Decides by held-out cells whether a mixture with held labels should learn the priors of its directions. They keep
/// noise out of the loadings, but records that sit in the wrong cluster can make them switch off real directions.
/// </summary>
internal static class PriorChoice
{
    private static readonly FitPlan Trial =
        FitPlan.Full with { HeldSteps = FitPlan.Always, Steps = 12, Tolerance = 0.01 };

    public static bool Helps(Mixture mixture, Random random, Budget budget)
    {
        // With little noise there is little to keep out.
        if (mixture.NoiseShare < SearchTuning.ExplainedNoise || mixture.Records.Count > MostRecords * mixture.Count)
        {
            return false;
        }

        static Mixture Refit(Mixture copy, bool learns, Budget inner) =>
            copy.Refine(Trial with { LearnRanks = learns }, inner);
        return HeldOutCells.GainOfVariant(
            mixture, mixture.Components, Rows.All(mixture.Records.Count), HiddenShare, Refit, random, budget)
            > -Objection;
    }
}
