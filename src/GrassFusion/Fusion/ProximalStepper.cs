using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>
/// Minimises the two halves of the objective in turn: each proxy moves to the mean of the others, then turns back
/// toward
/// its record. Neither move has a step size, so a small λ does not slow it as it does gradient descent.
/// </summary>
internal sealed class ProximalStepper(FusionObjective objective, double damping) : IFusionStepper
{
    public (Matrix[] Proxies, double Value)? Step(Matrix[] proxies, double value)
    {
        Matrix[] next = objective.Map(proxies, i =>
        {
            Matrix moved = Grassmann.Exp(proxies[i], objective.Coupling.MeanLog(i, proxies[i]));
            objective.Chordal(i).TurnToward(moved, damping, 1 / (1 + objective.Stiffness));
            return moved;
        });
        return (next, objective.Value(next, withLogs: true));
    }
}
