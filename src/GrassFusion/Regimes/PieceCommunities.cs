using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.GroupingTuning.PieceCommunities;

namespace GrassFusion.Regimes;

/// <summary>
/// Groups the patches of curved data. The filled records fall into communities of nearest neighbours, and each piece
/// goes to the community that has most of its records.
/// </summary>
internal static class PieceCommunities
{
    /// <summary>Each piece's group, numbered from zero. A given count is met if the pieces allow it.</summary>
    public static int[] Groups(SubspaceModel model, IReadOnlyList<double[]> sample, int? count, Budget budget)
    {
        var (points, pieces) =
            CompletedSample.Of(model, sample, GroupingTuning.Communities.MostRecords, budget.Threads);
        if (pieces.Length == 0)
        {
            return new int[model.Pieces.Count];
        }

        var communities = new Communities(
            points, Math.Max(FirstCommunities, 2 * (count ?? 0)), new Random(0), budget.Workers);
        if (count is null)
        {
            return ByMajority(model, pieces, communities.JoinTouching());
        }

        // A community that is the majority of no piece makes no cluster.
        int[] groups;
        while ((groups = ByMajority(model, pieces, communities)).Max() >= count)
        {
            communities.JoinTo(communities.Count - 1);
        }

        return groups;
    }

    /// <summary>A piece with no record in the sample goes with the one whose centre is nearest.</summary>
    private static int[] ByMajority(SubspaceModel model, int[] pieces, Communities communities)
    {
        var votes = new Matrix(model.Pieces.Count, communities.Count);
        int[] labels = communities.Labels();
        for (int i = 0; i < pieces.Length; i++)
        {
            votes[pieces[i], labels[i]]++;
        }

        int[] seen = Rows.Where(votes.Rows, piece => Vectors.Sum(votes.Row(piece)) > 0);
        double Distance(int one, int other) => model.Pieces[one].ScaledOffset
            .Zip(model.Pieces[other].ScaledOffset, (x, y) => (x - y) * (x - y)).Sum();
        return DisjointSets.Renumber(Rows.All(votes.Rows)
            .Select(piece => seen.Contains(piece) ? piece : seen.MinBy(other => Distance(piece, other)))
            .Select(piece => Vectors.Largest(votes.Row(piece), 1)[0]));
    }
}
