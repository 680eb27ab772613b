using GrassFusion.Completion;
using GrassFusion.Kernels;

namespace GrassFusion.Assignment;

/// <summary>
/// The best that each piece could do for a record, found at a fraction of the cost of projecting it.
/// The bounds always hold, so ruling a piece out by them changes no answer.
/// </summary>
internal sealed class ScoreBounds
{
    private readonly (MisfitFloor Floor, int[] Clusters)[] _groups;

    /// <summary>
    /// For each piece and each number of values: the sum of that many of its least log noise variances.
    /// </summary>
    private readonly double[][] _leastLogVolumes;

    public ScoreBounds(Piece[] pieces, int features)
    {
        // A group costs what its highest rank does, so like ranks go together.
        int[] byRank = Rows.All(pieces.Length), ranks = Array.ConvertAll(pieces, piece => piece.Rank);
        Array.Sort(ranks, byRank);
        int screened = Array.FindLastIndex(ranks, rank => rank <= MisfitFloor.HighestRank) + 1;
        _groups = new (MisfitFloor, int[])[(screened + MisfitFloor.Lanes - 1) / MisfitFloor.Lanes];
        for (int group = 0; group < _groups.Length; group++)
        {
            int[] members = byRank[(group * MisfitFloor.Lanes)..Math.Min((group + 1) * MisfitFloor.Lanes, screened)];
            _groups[group] = (Tabulate(Array.ConvertAll(members, k => pieces[k].Subspace), features), members);
        }

        _leastLogVolumes = Array.ConvertAll(pieces, piece => LeastLogVolumes(piece.Subspace));
    }

    /// <summary>What screening a record costs, counted in projections.</summary>
    public int Cost => _groups.Length;

    /// <summary>
    /// Writes the least misfit and the least log volume that the record can have, for piece k at k times
    /// <paramref name="stride"/>.
    /// </summary>
    public void Bound(
        ReadOnlySpan<int> features, ReadOnlySpan<double> values, Span<double> misfits, Span<double> logVolumes,
        int stride)
    {
        for (int k = 0; k < _leastLogVolumes.Length; k++)
        {
            (misfits[k * stride], logVolumes[k * stride]) = (0, _leastLogVolumes[k][features.Length]);
        }

        Span<float> floors = stackalloc float[MisfitFloor.Lanes];
        foreach ((MisfitFloor floor, int[] members) in _groups)
        {
            floor.Of(features, values).CopyTo(floors);
            for (int lane = 0; lane < members.Length; lane++)
            {
                misfits[members[lane] * stride] = floors[lane];
            }
        }
    }

    private static MisfitFloor Tabulate(Subspace[] byRisingRank, int features)
    {
        var floor = new MisfitFloor(features, byRisingRank[^1].Rank);
        for (int lane = 0; lane < byRisingRank.Length; lane++)
        {
            Subspace subspace = byRisingRank[lane];
            double[] loadings = new double[subspace.Rank];
            for (int j = 0; j < features; j++)
            {
                for (int a = 0; a < loadings.Length; a++)
                {
                    loadings[a] = subspace.Loadings[a, j];
                }

                floor.Set(lane, j, loadings, subspace.Offset[j], subspace.Noise[j]);
            }
        }

        return floor;
    }

    private static double[] LeastLogVolumes(Subspace subspace)
    {
        double[] variances = subspace.Noise[..subspace.FeatureCount], sums = new double[variances.Length + 1];
        Array.Sort(variances);
        for (int count = 0; count < variances.Length; count++)
        {
            sums[count + 1] = sums[count] + Math.Log(variances[count]);
        }

        return sums;
    }
}
