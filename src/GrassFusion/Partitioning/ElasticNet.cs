using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Partitioning;

/// <summary>Coordinate descent on ½‖x − Σ cₖ aₖ‖² + lasso·‖c‖₁ + ½ ridge·‖c‖².</summary>
internal static class ElasticNet
{
    /// <param name="atoms">The aₖ, one after the other, each as long as the residual.</param>
    /// <param name="coefficients">The start, and then the result.</param>
    /// <param name="residual">x, and then what the result leaves of it.</param>
    /// <param name="lasso">The weight that makes the result sparse.</param>
    /// <param name="ridge">The weight that spreads it over similar atoms.</param>
    /// <param name="sweeps">Passes over the atoms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Descend(
        ReadOnlySpan<double> atoms, Span<double> coefficients, Span<double> residual,
        double lasso,
        double ridge,
        int sweeps)
    {
        Span<double> squares = stackalloc double[coefficients.Length];
        for (int k = 0; k < coefficients.Length; k++)
        {
            ReadOnlySpan<double> atom = atoms.Slice(k * residual.Length, residual.Length);
            squares[k] = Vectors.Dot(atom, atom);
            Vectors.AddScaled(atom, -coefficients[k], residual);
        }

        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            for (int k = 0; k < coefficients.Length; k++)
            {
                ReadOnlySpan<double> atom = atoms.Slice(k * residual.Length, residual.Length);
                double pull = Vectors.Dot(atom, residual) + (squares[k] * coefficients[k]);
                double next = Math.Abs(pull) > lasso ? (pull - Math.CopySign(lasso, pull)) / (squares[k] + ridge) : 0;
                if (next != coefficients[k])
                {
                    Vectors.AddScaled(atom, coefficients[k] - next, residual);
                    coefficients[k] = next;
                }
            }
        }
    }
}
