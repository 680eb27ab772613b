using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.Kernels;
using static GrassFusion.Tuning.FitTuning.Expectation;

namespace GrassFusion.Completion;

/// <summary>The step that scores records against subspaces and shares them out.</summary>
internal static class Expectation
{
    /// <summary>Scores every record, or only those in the running for each subspace.</summary>
    public static void Score(Mixture mixture, bool everyRecord, Budget budget) =>
        budget.Run(mixture.Count, k => budget.Spend(
            Score(mixture, mixture.Components[k], everyRecord)
                * Projections.Work(mixture.Records, mixture.Components[k].Subspace.Rank)));

    /// <summary>Each record's log density as junk, with the prior share of junk.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] JunkScores(SparseRecords records)
    {
        var tail = new Tail(Tail.Heaviest, records.FeatureCount);
        double[] scores = new double[records.Count];
        for (int i = 0; i < scores.Length; i++)
        {
            double squares = 0;
            foreach (double value in records.Values(i))
            {
                squares += value * value;
            }

            scores[i] = Math.Log(JunkShare) + tail.LogDensity(squares, 0, records.Observed(i));
        }

        return scores;
    }

    /// <summary>Turns scores into likelihoods and evidence, and unless labels are held, into memberships.</summary>
    /// <param name="mixture">Has been scored.</param>
    /// <param name="junkScores">Null where no record may be junk.</param>
    /// <param name="holdLabels">Whether the memberships stay.</param>
    /// <param name="reach">A subspace that trails a record's best by this many nats is out of the running.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Share(Mixture mixture, double[]? junkScores, bool holdLabels, double reach = FitPlan.FullReach)
    {
        // A block's numbers stay in the first-level cache, while each component's are read in one run.
        const int Block = 256;
        Component[] components = [.. mixture.Components];
        double[] logShares = Array.ConvertAll(components, c => Math.Log(c.Subspace.Share));
        double[] best = new double[Block], totals = new double[Block];
        List<(int Component, int Place, double Odds)> running = [];
        double evidence = 0;
        for (int start = 0; start < mixture.Records.Count; start += Block)
        {
            int count = Math.Min(Block, mixture.Records.Count - start);
            for (int i = 0; i < count; i++)
            {
                best[i] = junkScores is null ? double.NegativeInfinity : junkScores[start + i];
            }

            for (int k = 0; k < components.Length; k++)
            {
                ReadOnlySpan<double> scores = components[k].Scores.AsSpan(start, count);
                for (int i = 0; i < scores.Length; i++)
                {
                    best[i] = double.MaxNative(scores[i] + logShares[k], best[i]);
                }
            }

            for (int i = 0; i < count; i++)
            {
                double lead = junkScores is null ? double.NegativeInfinity : junkScores[start + i] - best[i];
                totals[i] = lead >= -reach ? Odds(lead) : 0;
            }

            running.Clear();
            for (int k = 0; k < components.Length; k++)
            {
                ReadOnlySpan<double> scores = components[k].Scores.AsSpan(start, count);
                for (int i = 0; i < scores.Length; i++)
                {
                    if (scores[i] + logShares[k] - best[i] is var lead && lead >= -reach)
                    {
                        double odds = Odds(lead);
                        totals[i] += odds;
                        running.Add((k, i, odds));
                    }
                }

                components[k].Membership.AsSpan(start, holdLabels ? 0 : count).Clear();
            }

            for (int i = 0; i < count; i++)
            {
                if (totals[i] > 0)
                {
                    evidence += mixture.Likelihoods[start + i] = best[i] + (totals[i] == 1 ? 0 : Math.Log(totals[i]));
                }
            }

            foreach (var (k, i, odds) in holdLabels ? [] : CollectionsMarshal.AsSpan(running))
            {
                components[k].Membership[start + i] = odds / totals[i];
            }
        }

        mixture.Evidence = evidence - mixture.Subspaces.Sum(s => s.Cost);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Odds(double lead) => lead == 0 ? 1 : Math.Exp(lead);

    /// <summary>Returns the number of records scored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Score(Mixture mixture, Component component, bool everyRecord)
    {
        SparseRecords records = mixture.Records;
        Projector projector = Workspace.Current.ProjectorFor(component.Subspace, records.IsDense);
        ReadOnlySpan<int> rows = Workspace.Current.RecordsAbove(component.Membership, everyRecord ? -1 : 0);
        Span<double> observed = stackalloc double[LaneCholesky.Lanes];
        Array.Fill(component.Scores, double.NegativeInfinity);
        for (int start = 0; start < rows.Length; start += LaneCholesky.Lanes)
        {
            ReadOnlySpan<int> block = rows.Slice(start, Math.Min(LaneCholesky.Lanes, rows.Length - start));
            projector.Project(records, block);
            for (int lane = 0; lane < block.Length; lane++)
            {
                observed[lane] = records.Observed(block[lane]);
            }

            Vector<double> kernel = mixture.Tail.LogKernel(
                projector.Misfit, projector.LogVolume, new Vector<double>(observed));
            for (int lane = 0; lane < block.Length; lane++)
            {
                component.Scores[block[lane]] = kernel[lane] + mixture.Tail.LogConstant((int)observed[lane]);
                component.Misfits[block[lane]] = projector.Misfit[lane];
            }
        }

        return rows.Length;
    }
}
