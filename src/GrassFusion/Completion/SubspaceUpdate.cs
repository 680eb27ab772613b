using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.FitTuning.SubspaceUpdate;

namespace GrassFusion.Completion;

/// <summary>The step that refits one subspace to its members: a small Bayesian regression for each feature.</summary>
internal static class SubspaceUpdate
{
    /// <summary>
    /// Updates the loadings and their precisions, and returns what they leave for the noise to explain.
    /// </summary>
    public static ResidualSums Run(Mixture mixture, Component component, bool learnPrecisions, Budget budget)
    {
        FeatureTable sums = Workspace.Current.Sums;
        double[] moments = Accumulate(mixture, component, sums, out double size);
        ResidualSums residuals = Regress(
            component.Subspace, sums, mixture.Records.Profile.PriorWeights, out double logDeterminant);
        Reparametrisation.Run(
            component.Subspace, mixture.Records.Profile, moments, size, logDeterminant, learnPrecisions);
        budget.Spend(Work(mixture.Records, component));
        return residuals;
    }

    /// <summary>
    /// A member costs about five projections, and a feature's regression and change of coordinates a few cubes.
    /// </summary>
    private static long Work(SparseRecords records, Component component) =>
        (5 * Workspace.Current.RecordsAbove(component.Membership, LeastMembership).Length
            * Projections.Work(records, component.Subspace.Rank))
        + (long)(2 * records.FeatureCount * Math.Pow(component.Subspace.Rank + 5, 3));

    /// <summary>
    /// Sums E[z̃z̃ᵀ], the count, x·z̃ and x² for each feature, and returns the first of these over all members.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Accumulate(Mixture mixture, Component component, FeatureTable sums, out double size)
    {
        SparseRecords records = mixture.Records;
        int rank = component.Subspace.Rank, terms = Packed.Size(rank + 1);
        Projector projector = Workspace.Current.ProjectorFor(component.Subspace, records.IsDense);
        ReadOnlySpan<int> rows = Workspace.Current.RecordsAbove(component.Membership, LeastMembership);
        sums.Reset(records.FeatureCount, terms + 1, rank + 1);
        double[] constant = new double[sums.ConstantLength], linear = new double[sums.LinearLength];
        Vector<double>[] z = new Vector<double>[rank + 1], moments = new Vector<double>[terms + 1],
            scaled = new Vector<double>[rank + 1], total = new Vector<double>[terms];
        Span<double> memberships = MemoryMarshal.Cast<Vector<double>, double>(moments.AsSpan(terms));
        double[] misfits = new double[LaneCholesky.Lanes], observed = new double[LaneCholesky.Lanes];
        z[rank] = Vector<double>.One;

        double norm = WeightNorm(mixture, component, rows, out size);
        for (int start = 0; start < rows.Length; start += LaneCholesky.Lanes)
        {
            ReadOnlySpan<int> block = rows.Slice(start, Math.Min(LaneCholesky.Lanes, rows.Length - start));
            memberships.Clear();
            for (int lane = 0; lane < block.Length; lane++)
            {
                int i = block[lane];
                (memberships[lane], misfits[lane]) = (component.Membership[i], component.Misfits[i]);
                observed[lane] = records.Observed(i);
            }

            projector.Project(records, block);
            projector.SolveCoefficients();
            projector.SolveCovariance();
            projector.Coefficients.CopyTo(z);
            Vector<double> precision = mixture.Tail.Weight(new Vector<double>(misfits), new Vector<double>(observed));
            Vector<double> weight = moments[terms] * Tail.Influence(precision) / norm, spread = weight / precision;
            ReadOnlySpan<Vector<double>> covariance = projector.Covariance;
            for (int a = 0, p = 0; a <= rank; a++)
            {
                Vector<double> first = scaled[a] = weight * z[a];
                for (int b = 0; b <= a; b++, p++)
                {
                    total[p] += moments[p] = a < rank
                        ? LaneMath.MultiplyAdd(spread, covariance[p], first * z[b])
                        : first * z[b];
                }
            }

            for (int lane = 0; lane < block.Length; lane++)
            {
                int i = block[lane];
                LaneMath.CopyLane(moments, lane, constant);
                LaneMath.CopyLane(scaled, lane, linear);
                if (records.IsDense)
                {
                    sums.ScatterByGaps(
                        records.Features(i), records.Values(i), records.Gaps(i), constant, linear, linear[rank]);
                }
                else
                {
                    sums.Scatter(records.Features(i), records.Values(i), constant, linear, linear[rank]);
                }
            }
        }

        if (records.IsDense)
        {
            sums.SpreadTotals(countTerm: terms);
        }

        return Array.ConvertAll(total, Vector.Sum);
    }

    /// <summary>
    /// The divisor of the members' influences that makes the new noise the scale of their t law. Without it the
    /// noise would only creep toward that scale under heavy tails.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WeightNorm(Mixture mixture, Component component, ReadOnlySpan<int> rows, out double size)
    {
        double weights = 0, weightedMisfit = 0, influencedMisfit = 0;
        size = 0;
        foreach (int i in rows)
        {
            double membership = component.Membership[i], misfit = component.Misfits[i];
            double precision = mixture.Tail.Weight(misfit, mixture.Records.Observed(i));
            double weight = membership * precision;
            size += membership;
            weights += weight;
            weightedMisfit += weight * misfit;
            influencedMisfit += membership * Tail.Influence(precision) * misfit;
        }

        return weightedMisfit > 1e-100 ? weights / size * influencedMisfit / weightedMisfit : 1;
    }

    /// <summary>Solves each feature's regression, a feature in each vector lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ResidualSums Regress(
        Subspace subspace, FeatureTable sums, double[] priorWeights, out double logDeterminant)
    {
        int order = subspace.Rank + 1, terms = Packed.Size(order), features = subspace.FeatureCount;
        var residuals = new ResidualSums(new double[features], new double[features]);
        Vector<double>[] moments = new Vector<double>[terms], system = new Vector<double>[terms],
            cross = new Vector<double>[order], w = new Vector<double>[order];
        double leastPrecision = subspace.Precisions.Min() * priorWeights.Min();
        logDeterminant = 0;
        for (int start = 0; start < features; start += LaneCholesky.Lanes)
        {
            int lanes = Math.Min(LaneCholesky.Lanes, features - start);
            Vector<double> weight = Vector<double>.One / new Vector<double>(subspace.Noise, start);
            for (int a = 0, p = 0; a < order; a++)
            {
                Load(sums.Linear(a), start, lanes, ref cross[a]);
                w[a] = cross[a] * weight;
                for (int b = 0; b <= a; b++, p++)
                {
                    Load(sums.Constant(p), start, lanes, ref moments[p]);
                    system[p] = moments[p] * weight;
                }

                system[p - 1] += subspace.Precisions[a] * new Vector<double>(priorWeights, start);
            }

            Vector<double> logVolume = LaneCholesky.Factor(system, order, leastPrecision);
            LaneCholesky.SolveLower(system, w);
            LaneCholesky.SolveUpper(system, w);
            LaneCholesky.Invert(system, order);

            Vector<double> explained = Vector<double>.Zero;
            for (int a = 0, p = 0; a < order; a++)
            {
                w[a].CopyTo(subspace.Loadings.Row(a)[start..]);
                explained += 2 * w[a] * cross[a];
                for (int b = 0; b <= a; b++, p++)
                {
                    system[p].CopyTo(subspace.Covariances.Row(p)[start..]);
                    explained -= (a == b ? 1 : 2) * ((w[a] * w[b]) + system[p]) * moments[p];
                }
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                logDeterminant -= logVolume[lane];
                residuals.Squares[start + lane] = Math.Max(sums.Squares[start + lane] - explained[lane], 0);
                residuals.Counts[start + lane] = sums.Constant(terms)[start + lane];
            }
        }

        return residuals;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load(FeatureTable.FeatureColumn column, int start, int lanes, ref Vector<double> destination)
    {
        Span<double> values = MemoryMarshal.Cast<Vector<double>, double>(new Span<Vector<double>>(ref destination));
        for (int lane = 0; lane < values.Length; lane++)
        {
            values[lane] = lane < lanes ? column[start + lane] : 0;
        }
    }
}
