using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.ProposalTuning.ProxyFusion;

namespace GrassFusion.Fusion;

/// <summary>
/// GrassFusion: gives each record a subspace that holds a completion of it, and draws these proxies together.
/// </summary>
internal static class ProxyFusion
{
    /// <param name="records">One record a row, NaN in the gaps.</param>
    /// <param name="settings">The rank, λ and the solver.</param>
    /// <param name="random">The source of random starts.</param>
    /// <param name="token">Cancels the solve, also within a step.</param>
    public static FusionResult Solve(Matrix records, FusionSettings settings, Random random, CancellationToken token)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.Rank, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(settings.Lambda);

        // A table without features is as empty as one with a column of zeros, and that has room for a proxy.
        var masked = MaskedRecords.Of(records.Columns > 0 ? records : new Matrix(records.Rows, 1));
        var workers = new Workers(settings.Threads, token);
        int features = masked.Directions.Columns, rank = Math.Max(1, Math.Min(settings.Rank, features - 1));
        bool paper = settings.Solver == FusionSolver.Paper;
        bool local = !paper && settings.Weighting == FusionWeighting.Neighbours;

        var allPairs = new UniformCoupling(records.Rows, rank, features, workers);
        Matrix? similarity = local ? Affinities.Overlap(masked) : null;
        Coupling coupling = similarity is null ? allPairs : new NeighbourCoupling(similarity, rank, features, workers);
        Matrix[] proxies = similarity is null
            ? ProxyStarts.Gaussian(masked.Directions, rank, random)
            : ProxyStarts.FromNeighbours(masked.Directions, similarity, rank, workers);

        var objective = new FusionObjective(masked, coupling, settings.Lambda, workers);
        IFusionStepper stepper = paper
            ? new ArmijoStepper(objective)
            : new ProximalStepper(objective, local ? NeighbourDamping : UniformDamping);
        int steps = settings.MaxSteps ?? (paper ? PaperSteps : local ? NeighbourSteps : UniformSteps);
        List<double> trace = [objective.Value(proxies, withLogs: true)];
        FusionStopReason reason = Descend(
            stepper, ref proxies, trace, steps, paper ? PaperPlateau : ProximalPlateau, settings.Observer);

        // The distances at hand may be those of a trial step that was refused.
        if (local || reason == FusionStopReason.NoDescent)
        {
            allPairs.Measure(proxies, withLogs: false);
        }

        Matrix distances = allPairs.SquaredDistances;
        return new FusionResult(
            proxies, distances, local ? NearestProxies(distances) : Affinities.Centred(distances), trace, reason);
    }

    private static FusionStopReason Descend(
        IFusionStepper stepper, ref Matrix[] proxies,
        List<double> trace, int steps, double plateau, Action<int, IReadOnlyList<Matrix>>? observer)
    {
        observer?.Invoke(0, proxies);
        for (int step = 1; step <= steps; step++)
        {
            double before = trace[^1];
            if (stepper.Step(proxies, before) is not (Matrix[] next, double value))
            {
                return FusionStopReason.NoDescent;
            }

            proxies = next;
            trace.Add(value);
            observer?.Invoke(step, proxies);
            if (Math.Abs(before - value) <= plateau * before)
            {
                return FusionStopReason.Plateau;
            }
        }

        return FusionStopReason.StepLimit;
    }

    private static Matrix NearestProxies(Matrix squaredDistances)
    {
        Matrix nearness = squaredDistances.Clone();
        Vectors.Scale(nearness.Data, -1);
        return Affinities.Neighbours(nearness, GraphNeighbours);
    }
}
