using GrassFusion.Completion;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Tests.Kernels;

/// <summary>
/// The projection of docs/method.md as it is written there, on MathNet: the reference for the tuned kernels.
/// </summary>
internal sealed class PlainProjection
{
    public PlainProjection(Subspace subspace, int[] features, double[] values)
    {
        var r = subspace.Rank;
        var bigH = Matrix<double>.Build.Dense(r + 1, r + 1);
        var h = Vector<double>.Build.Dense(r + 1);
        foreach (var (j, x) in features.Zip(values))
        {
            var w = Loadings(subspace, j);
            bigH += (w.OuterProduct(w) + Doubt(subspace, j)) / subspace.Noise[j];
            h += x * w / subspace.Noise[j];
            Misfit += x * x / subspace.Noise[j];
            LogVolume += Math.Log(subspace.Noise[j]);
        }

        var a = Matrix<double>.Build.DenseIdentity(r) + bigH.SubMatrix(0, r, 0, r);
        var b = (h - bigH.Column(r)).SubVector(0, r);
        Covariance = a.Inverse();
        Coefficients = Covariance * b;
        Misfit += bigH[r, r] - (2 * h[r]) - b.DotProduct(Coefficients);
        LogVolume += a.Cholesky().DeterminantLn;
    }

    public Vector<double> Coefficients { get; }

    public Matrix<double> Covariance { get; }

    public double Misfit { get; }

    public double LogVolume { get; }

    public static Vector<double> Loadings(Subspace subspace, int feature) =>
        Vector<double>.Build.Dense(subspace.Rank + 1, a => subspace.Loadings[a, feature]);

    public static Matrix<double> Doubt(Subspace subspace, int feature) =>
        Matrix<double>.Build.Dense(subspace.Rank + 1, subspace.Rank + 1, (a, b) => subspace.Covariance(a, b)[feature]);
}
