using GrassFusion.Completion;
using static GrassFusion.Tuning.KindTuning.Rescaling;

namespace GrassFusion.Streaming.Learning;

/// <summary>Keeps a stream's scaling fit for its records, and carries subspaces from one scaling to the next.</summary>
internal static class Rescaling
{
    /// <summary>
    /// The old scaling with fresh bounds, but for features that began to vary or have left it far behind.
    /// </summary>
    public static FeatureScaling Refresh(FeatureScaling old, FeatureScaling fresh)
    {
        double[] centres = [.. old.Centres], scales = [.. old.Scales], floors = [.. old.Floors],
            ceilings = [.. old.Ceilings];
        for (int j = 0; j < centres.Length; j++)
        {
            bool stale = fresh.IsModelled(j)
                ? !old.IsModelled(j) || Math.Abs(Math.Log(fresh.Scales[j] / scales[j])) > Math.Log(StaleScale)
                || Math.Abs(fresh.Centres[j] - centres[j]) > StaleCentre * scales[j]
                : !old.IsModelled(j) && !double.IsNaN(fresh.Centres[j]) && fresh.Centres[j] != centres[j];
            if (stale)
            {
                (centres[j], scales[j]) = (fresh.Centres[j], fresh.Scales[j]);
            }

            if (fresh.IsModelled(j))
            {
                (floors[j], ceilings[j]) = (fresh.Floors[j], fresh.Ceilings[j]);
            }
        }

        return new FeatureScaling(centres, scales, floors, ceilings, fresh.Forms);
    }

    /// <summary>A copy of the subspace in another scaling. It knows nothing yet of a newly modelled feature.</summary>
    public static Subspace Convert(Subspace subspace, FeatureScaling from, FeatureScaling to)
    {
        // Scales can differ by any factor, and loadings must not.
        const double MostFactor = 1e6;
        Subspace copy = subspace.Clone();
        for (int j = 0; from != to && j < copy.FeatureCount; j++)
        {
            if (!to.IsModelled(j) || (from.Scales[j] == to.Scales[j] && from.Centres[j] == to.Centres[j]))
            {
                continue;
            }

            double factor = Math.Min(from.Scales[j] / to.Scales[j], MostFactor);
            for (int a = 0; a < copy.Loadings.Rows; a++)
            {
                copy.Loadings[a, j] *= factor;
            }

            for (int p = 0; p < copy.Covariances.Rows; p++)
            {
                copy.Covariances[p, j] *= factor * factor;
            }

            copy.Offset[j] += from.IsModelled(j)
                ? Math.Clamp((from.Centres[j] - to.Centres[j]) / to.Scales[j], -MostFactor, MostFactor)
                : 0;
            copy.Noise[j] = from.IsModelled(j) ? Math.Max(copy.Noise[j] * factor * factor, Subspace.LeastNoise) : 1;
        }

        return copy;
    }
}
