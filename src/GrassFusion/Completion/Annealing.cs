using System.Runtime.CompilerServices;
using static GrassFusion.Tuning.FitTuning.Annealing;

namespace GrassFusion.Completion;

/// <summary>
/// Leads a mixture out of a poor partition. A falling floor under the noise keeps memberships soft while the
/// subspaces take shape, and no direction is switched off meanwhile.
/// </summary>
internal static class Annealing
{
    public static bool HasFewValues(Mixture mixture) =>
        mixture.Records.Cells < FewValuesPerLoading * mixture.Records.FeatureCount * mixture.Subspaces.Sum(s =>
            s.Rank + 1);

    public static Mixture Anneal(this Mixture mixture, int steps, Budget budget)
    {
        SparseRecords records = mixture.Records;
        double variance = records.Variance();
        bool leaveOut = HasFewValues(mixture);
        for (int step = 0; step < steps; step++)
        {
            double done = (double)step / steps;
            Expectation.Score(mixture, everyRecord: step >= HeldSteps, budget);
            if (step >= HeldSteps)
            {
                if (leaveOut)
                {
                    budget.Run(mixture.Count, k => LeftOutScore.Run(mixture, mixture.Components[k]));
                }

                // Left-out scores oscillate unless the memberships follow them halfway.
                Soften(mixture, leaveOut ? FirstTemperature + ((1 - FirstTemperature) * done) : 1, leaveOut ? 0.5 : 1);
            }

            MixtureFit.Maximise(
                mixture,
                FitPlan.Search,
                variance * FirstFloor * Math.Pow(LastFloor / FirstFloor, done),
                learnPrecisions: false,
                budget);
        }

        return mixture;
    }

    /// <summary>
    /// Moves memberships toward the tempered scores. Shares are left out, so that no cluster starves early.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Soften(Mixture mixture, double temperature, double pace)
    {
        Component[] components = [.. mixture.Components];
        double[] odds = new double[components.Length];
        for (int i = 0; i < mixture.Records.Count; i++)
        {
            double best = double.NegativeInfinity, total = 0;
            foreach (Component component in components)
            {
                best = Math.Max(best, component.Scores[i]);
            }

            for (int k = 0; k < odds.Length; k++)
            {
                total += odds[k] = Math.Exp((components[k].Scores[i] - best) / temperature);
            }

            for (int k = 0; k < odds.Length; k++)
            {
                components[k].Membership[i] += pace * ((odds[k] / total) - components[k].Membership[i]);
            }
        }
    }
}
