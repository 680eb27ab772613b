using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Kernels;

namespace GrassFusion.Completion;

/// <summary>The step that scores records against subspaces and shares them out.</summary>
internal static class Expectation
{
    /// <summary>A subspace that trails a record's best by this many nats is out of the running.</summary>
    private const double OutOfReach = 12;

    /// <summary>The prior share of junk: records that are only heavy-tailed noise, and belong to no subspace.</summary>
    public const double JunkShare = 0.01;

    /// <summary>Scores every record, or only those in the running for each subspace.</summary>
    public static void Score(Mixture mixture, bool everyRecord, Effort effort) =>
        effort.Run(mixture.Count, k => effort.Spend(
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Share(Mixture mixture, double[]? junkScores, bool holdLabels)
    {
        Component[] components = [.. mixture.Components];
        double[] logShares = Array.ConvertAll(components, c => Math.Log(c.Subspace.Share)),
            odds = new double[components.Length];
        double evidence = 0;
        for (int i = 0; i < mixture.Records.Count; i++)
        {
            double junk = junkScores is null ? double.NegativeInfinity : junkScores[i], best = junk;
            for (int k = 0; k < components.Length; k++)
            {
                odds[k] = components[k].Scores[i] + logShares[k];
                best = odds[k] > best ? odds[k] : best;
            }

            if (double.IsNegativeInfinity(best))
            {
                continue;
            }

            double total = Odds(junk - best);
            for (int k = 0; k < components.Length; k++)
            {
                total += odds[k] = Odds(odds[k] - best);
            }

            evidence += mixture.Likelihoods[i] = total == 1 ? best : best + Math.Log(total);
            for (int k = 0; k < components.Length && !holdLabels; k++)
            {
                components[k].Membership[i] = odds[k] / total;
            }
        }

        mixture.Evidence = evidence - mixture.Subspaces.Sum(s => s.Cost);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Odds(double lead) => lead == 0 ? 1 : lead < -OutOfReach ? 0 : Math.Exp(lead);

    /// <summary>Returns the number of records scored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Score(Mixture mixture, Component component, bool everyRecord)
    {
        SparseRecords records = mixture.Records;
        Projector projector = Workspace.Current.ProjectorFor(component.Subspace);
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
