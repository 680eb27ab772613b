using GrassFusion.Completion;
using GrassFusion.Partitioning;
using GrassFusion.Temporal;

namespace GrassFusion.Regimes;

/// <summary>The regimes that a model's pieces make up, numbered from zero and not yet given ids.</summary>
/// <param name="Owners">Each piece's regime.</param>
/// <param name="Members">Each regime's pieces by their places, the main one first.</param>
/// <param name="Shares">Each regime's share of the records.</param>
/// <param name="InTime">How a unit passes between them.</param>
internal sealed record Grouping(int[] Owners, int[][] Members, double[] Shares, RegimeModel InTime)
{
    /// <summary>How much of each earlier cluster went to each regime, where its pieces cannot say.</summary>
    public IReadOnlyList<Flow> Flows { get; init; } = [];

    public int Count => Members.Length;

    /// <summary>Regimes that share no piece.</summary>
    public static Grouping Of(SubspaceModel model, IEnumerable<int> groups, RegimeModel inTime)
    {
        int[] owners = DisjointSets.Renumber(groups);
        int[][] members = Array.ConvertAll(
            Rows.All(owners.DefaultIfEmpty(-1).Max() + 1),
            group => Rows.Where(owners, group).OrderByDescending(piece => model.Pieces[piece].Share).ToArray());
        return new(
            owners,
            members,
            Array.ConvertAll(members, pieces => Math.Min(pieces.Sum(piece => model.Pieces[piece].Share), 1)),
            inTime);
    }

    /// <summary>The model with these regimes as its clusters.</summary>
    public SubspaceModel ApplyTo(SubspaceModel model, int[] ids, int nextId)
    {
        int[] order = [.. Rows.All(Count).OrderBy(regime => ids[regime])];
        Cluster[] clusters = Array.ConvertAll(
            order, regime => new Cluster(
                ids[regime], Shares[regime], Array.ConvertAll(Members[regime], piece => model.Pieces[piece])));
        RegimeModel inTime = InTime.Motion is { } motion
            ? InTime with { Motion = motion with { Laws = Array.ConvertAll(order, regime => motion.Laws[regime]) } }
            : InTime;
        return model.With(clusters, Array.ConvertAll(Owners, regime => Array.IndexOf(order, regime)), nextId)
            .With(model.Time is { } time ? time with { Regimes = inTime } : null);
    }
}

/// <summary>Records, or a share of them, that went from the cluster with an id to a new regime.</summary>
internal readonly record struct Flow(int From, int To, double Weight);
