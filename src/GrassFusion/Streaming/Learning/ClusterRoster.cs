using GrassFusion.Completion;
using GrassFusion.Regimes;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// Gives a refinement's regimes their ids, and says what became of the clusters. An id follows the most of its records.
/// </summary>
/// <param name="model">Has the new pieces.</param>
/// <param name="before">The last model.</param>
/// <param name="pieceChanges">What became of the pieces.</param>
/// <param name="retired">The pieces that were retired before this refinement.</param>
internal sealed class ClusterRoster(
    SubspaceModel model, SubspaceModel? before,
    IReadOnlyList<ClusterChange> pieceChanges, IReadOnlyList<RetiredPiece> retired)
{
    private const int None = -1;

    public List<ClusterChange> Changes { get; } = [];

    public SubspaceModel Apply(Grouping grouping)
    {
        int[] ids = [.. grouping.Members.Select(_ => None)];
        Flow[] byPieces = PieceFlows(grouping),
            all = [.. grouping.Flows.OrderByDescending(flow => flow.Weight), .. byPieces];
        Match(grouping.Flows, ids);

        // Regimes that share pieces cannot be known by them.
        Match(grouping.InTime.Motion is null ? byPieces : [], ids);

        int nextId = before?.NextClusterId ?? 0;
        HashSet<int> live = [.. before?.Clusters.Select(cluster => cluster.Id) ?? []];
        foreach (int regime in Rows.All(ids.Length).OrderBy(regime => grouping.Members[regime].Min()))
        {
            if (ids[regime] == None)
            {
                int source = all.FirstOrDefault(
                    flow => flow.To == regime, new(SplitFrom(grouping.Members[regime][0]), regime, 0)).From;
                bool isSplit = source != None && ids.Contains(source) && grouping.InTime.Motion is null;
                Note(
                    isSplit ? ClusterChangeKind.Split : ClusterChangeKind.Born,
                    ids[regime] = nextId++,
                    isSplit ? source : null);
            }
            else if (!live.Contains(ids[regime]))
            {
                Note(ClusterChangeKind.Returned, ids[regime]);
            }
        }

        foreach (int id in live.Except(ids).Order())
        {
            int heir = all.FirstOrDefault(flow => flow.From == id, new(id, MergedInto(id, grouping), 0)).To;
            Note(
                heir == None ? ClusterChangeKind.Retired : ClusterChangeKind.Merged, id,
                heir == None ? null : ids[heir]);
        }

        return grouping.ApplyTo(model, ids, nextId);
    }

    /// <summary>The id of the cluster that a piece of the last model was in.</summary>
    public int ClusterBefore(int piece) =>
        before?.Pieces.Index().FirstOrDefault(old => old.Item.Id == piece) is (var place, not null)
            ? before.Clusters[before.Owners[place]].Id
            : None;

    /// <summary>Where clusters of like size merge, the older id goes on.</summary>
    private static void Match(IReadOnlyList<Flow> flows, int[] ids)
    {
        double From(Flow flow) => flows.Sum(other => other.From == flow.From ? other.Weight : 0);
        double To(Flow flow) => flows.Sum(other => other.To == flow.To ? other.Weight : 0);
        int Seniority(Flow flow) =>
            2 * flow.Weight > From(flow) && 4 * flow.Weight > To(flow) ? flow.From : int.MaxValue;
        foreach (Flow flow in flows.OrderBy(Seniority).ThenByDescending(flow => flow.Weight))
        {
            if (2 * flow.Weight > Math.Min(From(flow), To(flow)) && ids[flow.To] == None && !ids.Contains(flow.From))
            {
                ids[flow.To] = flow.From;
            }
        }
    }

    /// <summary>From the cluster that each piece was in, or retired from, to its new regime. Heaviest first.</summary>
    private Flow[] PieceFlows(Grouping grouping)
    {
        int[] old = RegimeFinder.ClustersBefore(model, before);
        return [.. model.Pieces
            .Select((piece, place) => new Flow(
                old[place] != None ? old[place] : retired.FirstOrDefault(one => one.Id == piece.Id)?.Cluster ?? None,
                grouping.Owners[place], piece.Share))
            .Where(flow => flow.From != None)
            .GroupBy(flow => (flow.From, flow.To), (key, flows) =>
                new Flow(key.From, key.To, flows.Sum(flow => flow.Weight)))
            .OrderByDescending(flow => flow.Weight)];
    }

    private int SplitFrom(int place) =>
        pieceChanges.FirstOrDefault(change => change.Kind == ClusterChangeKind.Split
            && change.Cluster == model.Pieces[place].Id) is { Other: { } source }
            ? ClusterBefore(source)
            : None;

    /// <summary>The regime that took in a piece of a cluster whose pieces are all gone.</summary>
    private int MergedInto(int cluster, Grouping grouping) =>
        pieceChanges.FirstOrDefault(change => change.Kind == ClusterChangeKind.Merged
            && ClusterBefore(change.Cluster) == cluster) is { Other: { } heir }
            ? grouping.Owners[model.Pieces.Index().First(piece => piece.Item.Id == heir).Index]
            : None;

    private void Note(ClusterChangeKind kind, int id, int? other = null) =>
        Changes.Add(new(kind, id, other, model.Version));
}
