using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Geometry;

/// <summary>
/// How far a subspace is from holding some completion of a record: 1 − σ₁²(X⁰ᵀU). X⁰ is never formed, as X⁰X⁰ᵀ is
/// x̂x̂ᵀ plus the identity on the gaps. The direction x̂ is the zero-filled record at unit length, and observed is its
/// 0/1 mask.
/// </summary>
internal readonly ref struct ChordalTerm(ReadOnlySpan<double> direction, ReadOnlySpan<double> observed)
{
    // A sine below this leaves no direction to turn in.
    private const double Aligned = 1e-12;

    private readonly ReadOnlySpan<double> _direction = direction;
    private readonly ReadOnlySpan<double> _observed = observed;

    // Every subspace holds a record of zeros.
    private readonly bool _isZero = Vectors.Dot(direction, direction) == 0;

    public double Value(Matrix basis) => _isZero ? 0 : Math.Max(1 - Nearest(basis, 1).Values[0], 0);

    /// <summary>The Riemannian gradient with respect to the basis.</summary>
    public Matrix Gradient(Matrix basis)
    {
        if (_isZero)
        {
            return new Matrix(basis.Rows, basis.Columns);
        }

        Matrix weights = Nearest(basis, 1).Vectors;
        Matrix outside = Grassmann.Reject(basis, Completion(basis, weights.Data, 1));
        Vectors.Scale(outside.Data, -2);
        return MatrixProducts.TransposeAndMultiply(weights, outside);
    }

    /// <summary>
    /// Turns, in place, the direction of the subspace that is nearest to a completion of the record toward it.
    /// </summary>
    /// <param name="basis">The basis to turn.</param>
    /// <param name="damping">κ: the weight of the gaps. Below 1 it keeps the subspace from hiding in them.</param>
    /// <param name="fraction">The share of the angle to turn by.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TurnToward(Matrix basis, double damping, double fraction)
    {
        if (_isZero)
        {
            return;
        }

        double[] target = Completion(basis, Nearest(basis, damping).Vectors.Data, damping).Data;
        double[] weights = Coefficients(basis, target);
        double inside = Vectors.Normalise(weights);
        double[] near = Combine(basis, weights);
        Vectors.AddScaled(near, -inside, target);
        double outside = Vectors.Normalise(target);
        if (outside <= Aligned * inside)
        {
            return;
        }

        (double sin, double cos) = Math.SinCos(fraction * Math.Atan2(outside, inside));
        Vectors.Scale(near, cos - 1);
        Vectors.AddScaled(target, sin, near);
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.AddScaled(near, weights[k], basis.Row(k));
        }
    }

    private static double[] Coefficients(Matrix basis, ReadOnlySpan<double> vector)
    {
        double[] result = new double[basis.Rows];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = Vectors.Dot(basis.Row(k), vector);
        }

        return result;
    }

    private static double[] Combine(Matrix basis, double[] weights)
    {
        double[] result = new double[basis.Columns];
        for (int k = 0; k < weights.Length; k++)
        {
            Vectors.AddScaled(basis.Row(k), weights[k], result);
        }

        return result;
    }

    /// <summary>
    /// The top eigenpair of aaᵀ + κHᵀH, with a the record's coefficients and H the basis at the gaps.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Eigenpairs Nearest(Matrix basis, double damping)
    {
        double[] along = Coefficients(basis, _direction), hidden = new double[basis.Columns];
        var overlap = new Matrix(basis.Rows, basis.Rows);
        for (int k = 0; k < basis.Rows; k++)
        {
            Span<double> vector = basis.Row(k);
            for (int j = 0; j < vector.Length; j++)
            {
                hidden[j] = vector[j] * (1 - _observed[j]);
            }

            for (int l = 0; l <= k; l++)
            {
                overlap[k, l] = (along[k] * along[l]) + (damping * Vectors.Dot(hidden, basis.Row(l)));
            }
        }

        return SymmetricEigen.Top(overlap, 1);
    }

    /// <summary>The projection, on the span of the record's completions, of one direction of the subspace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Completion(Matrix basis, double[] weights, double damping)
    {
        double[] vector = Combine(basis, weights);
        double along = Vectors.Dot(vector, _direction);
        for (int j = 0; j < vector.Length; j++)
        {
            vector[j] = (along * _direction[j]) + (damping * (1 - _observed[j]) * vector[j]);
        }

        return new Matrix(1, vector.Length, vector);
    }
}
