using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.ArmijoStepper;

namespace GrassFusion.Fusion;

/// <summary>The paper's solver: Riemannian gradient descent along geodesics, with Armijo backtracking.</summary>
internal sealed class ArmijoStepper(FusionObjective objective) : IFusionStepper
{
    private double _step = 1;

    public (Matrix[] Proxies, double Value)? Step(Matrix[] proxies, double value)
    {
        Matrix[] gradient = objective.Gradient(proxies);
        double slope = gradient.Sum(part => Vectors.Dot(part.Data, part.Data));
        for (int trial = 0; slope > 0 && trial < MostTrials; trial++, _step *= Shrink)
        {
            Matrix[] next = objective.Map(proxies, i => Grassmann.Exp(proxies[i], gradient[i], -_step));
            double lower = objective.Value(next, withLogs: true);
            if (lower < value - (SufficientFall * _step * slope))
            {
                _step *= Growth;
                return (next, lower);
            }
        }

        return null;
    }
}
