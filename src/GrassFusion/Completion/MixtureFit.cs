using static GrassFusion.Tuning.FitTuning.MixtureFit;

namespace GrassFusion.Completion;

/// <summary>Variational expectation–maximisation for a mixture of subspaces.</summary>
internal static class MixtureFit
{
    /// <summary>Refines in place, and leaves memberships and evidence that match the final subspaces.</summary>
    public static Mixture Refine(this Mixture mixture, FitPlan plan, Budget budget)
    {
        double[]? junk = plan.AllowJunk ? Expectation.JunkScores(mixture.Records) : null;
        double before = double.NegativeInfinity;
        bool settled = false;
        for (int step = 0; ; step++)
        {
            bool last = settled || step == plan.Steps;
            bool held = step < plan.HeldSteps;
            bool full = last ? plan.ScoresAllAtEnd : !held && (step - plan.HeldSteps) % StepsPerFullScore == 0;
            if (step > 0 || !plan.Resumes)
            {
                Expectation.Score(mixture, full, budget);
            }

            Expectation.Share(mixture, junk, held, plan.Reach);
            if (last)
            {
                return mixture;
            }

            settled = step > 1 && (step - 1 > plan.HeldSteps || plan.HeldSteps == FitPlan.Always)
                && Math.Abs(mixture.Evidence - before) < plan.Tolerance * mixture.Records.Count;
            before = mixture.Evidence;
            if (plan.AdaptTail && step % 2 == 1)
            {
                NoiseUpdate.LearnTail(mixture);
            }

            Maximise(mixture, plan, Subspace.LeastNoise, plan.LearnRanks, budget);
            if (plan.DropDirections && step > 1)
            {
                settled &= !DropFadingDirections(mixture);
            }
        }
    }

    /// <summary>Finds memberships and evidence, and changes no subspace.</summary>
    public static Mixture Evaluate(this Mixture mixture, Budget budget) =>
        mixture.Refine(FitPlan.Full with { Steps = 0 }, budget);

    public static void Maximise(Mixture mixture, FitPlan plan, double noiseFloor, bool learnPrecisions, Budget budget)
    {
        var residuals = new ResidualSums[mixture.Count];
        budget.Run(mixture.Count, k =>
            residuals[k] = SubspaceUpdate.Run(mixture, mixture.Components[k], learnPrecisions, budget));
        if (plan.AdaptNoise)
        {
            NoiseUpdate.Adaptive(mixture, residuals, noiseFloor);
        }
        else
        {
            NoiseUpdate.Common(mixture, residuals, noiseFloor);
        }

        // Half a record more for each keeps an emptied cluster's logarithm finite.
        double total = mixture.Components.Sum(c => c.Size + 0.5);
        foreach (Component component in mixture.Components)
        {
            component.Subspace.Share = (component.Size + 0.5) / total;
        }
    }

    private static bool DropFadingDirections(Mixture mixture)
    {
        bool dropped = false;
        foreach (Component component in mixture.Components)
        {
            Subspace subspace = component.Subspace;
            int rank = subspace.Rank;
            while (rank > 0 && subspace.Clarity(rank - 1) < FadingDirection)
            {
                rank--;
            }

            if (rank < subspace.Rank)
            {
                component.Subspace = subspace.WithRank(rank);
                dropped = true;
            }
        }

        return dropped;
    }
}
