using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Tests.Kernels;

/// <summary>Random inputs for the kernels.</summary>
internal static class Draw
{
    public static (int[] Features, double[] Values) Record(int features, Random random)
    {
        var observed = Rows.Where(features, _ => random.NextDouble() < 0.6);
        return (observed, Array.ConvertAll(observed, _ => random.NextGaussian()));
    }

    public static Subspace Subspace(int features, int rank, Random random)
    {
        var subspace = new Subspace(features, rank);
        for (var j = 0; j < features; j++)
        {
            subspace.Noise[j] = 0.05 + random.NextDouble();
            var doubt = Array.ConvertAll(Rows.All(rank + 1), _ => 0.1 * random.NextGaussian());
            for (var a = 0; a <= rank; a++)
            {
                subspace.Loadings[a, j] = random.NextGaussian();
                for (var b = 0; b <= a; b++)
                {
                    subspace.Covariance(a, b)[j] = doubt[a] * doubt[b];
                }
            }
        }

        return subspace;
    }
}
