using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.GroupingTuning.FlagTwins;

namespace GrassFusion.Regimes;

/// <summary>
/// Joins pieces that differ only in a feature of two values, such as a flag or a coarsely rounded sensor. Each value
/// gets a piece of its own, and no record lies between the two, though nothing else has changed.
/// </summary>
internal static class FlagTwins
{
    /// <summary>The groups, with those of twins joined.</summary>
    public static int[] Join(SubspaceModel model, int[] groups)
    {
        FeatureScaling scaling = model.Scaling;
        var joined = new DisjointSets(groups.Length);
        foreach (int flag in Rows.Where(
            scaling.FeatureCount, j => scaling.KindOf(j) is FeatureKind.Binary or FeatureKind.Bounded))
        {
            int[] RestingOn(double limit) => Rows.Where(groups.Length, piece =>
                Math.Abs(model.Pieces[piece].Offset[flag] - limit)
                < Resting * (scaling.Ceilings[flag] - scaling.Floors[flag]));
            int[] high = RestingOn(scaling.Ceilings[flag]);
            foreach (int one in RestingOn(scaling.Floors[flag]))
            {
                foreach (int other in high.Where(other => groups[one] != groups[other]
                    && AreTwins(model.Pieces[one].Subspace, model.Pieces[other].Subspace, flag)))
                {
                    joined.Join(groups[one], groups[other]);
                }
            }
        }

        int[] labels = joined.Labels();
        return DisjointSets.Renumber(groups.Select(group => labels[group]));
    }

    /// <summary>Without the flag, twins are parallel and their centres lie within their spread.</summary>
    private static bool AreTwins(Subspace one, Subspace other, int flag)
    {
        double[] difference = one.Offset.ToArray();
        Vectors.AddScaled(other.Offset, -1, difference);
        difference[flag] = 0;
        double spread = (one.FeatureCount * (one.Signal + one.MeanNoise + other.Signal + other.MeanNoise))
            - one.Noise[flag] - other.Noise[flag];
        return Vectors.Dot(difference, difference) < spread && PieceGraph.AreParallel(one, other);
    }
}
