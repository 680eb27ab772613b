using GrassFusion.Completion;
using static GrassFusion.Tuning.SearchTuning.JunkClusters;

namespace GrassFusion.Solving;

/// <summary>Tells the subspaces that fit some records and yet are no regime.</summary>
internal static class JunkClusters
{
    public static bool IsScatter(Subspace subspace, IEnumerable<Subspace> others) =>
        subspace.Signal < subspace.MeanNoise && subspace.MeanNoise > ScatterNoise * UsualNoise(others);

    /// <summary>Whether it is one record that recurs now and then.</summary>
    public static bool IsStray(Subspace subspace, double share, IEnumerable<Subspace> others) =>
        share < RestingShare && subspace.Signal + subspace.MeanNoise < StillNoise * UsualNoise(others);

    /// <summary>The noise of the cluster of the median record.</summary>
    private static double UsualNoise(IEnumerable<Subspace> subspaces)
    {
        double half = subspaces.Sum(s => s.Share) / 2;
        return subspaces.OrderBy(s => s.MeanNoise).FirstOrDefault(s => (half -= s.Share) <= 0)?.MeanNoise
            ?? double.PositiveInfinity;
    }
}
