using GrassFusion.Completion;
using GrassFusion.Solving;

namespace GrassFusion.Streaming.Learning;

/// <summary>The ids during one refinement: who keeps one, who gets a new one, who retires and who returns.</summary>
internal sealed class PieceRoster(long version, int nextId, IEnumerable<RetiredPiece> retired)
{
    private readonly List<RetiredPiece> _retired = [.. retired];

    public int NextId { get; private set; } = nextId;

    public List<ClusterChange> Changes { get; } = [];

    public IReadOnlyList<RetiredPiece> Retired => _retired;

    public void Retire(int id, Subspace subspace)
    {
        _retired.Add(new RetiredPiece(id, subspace));
        _retired.RemoveRange(0, Math.Max(0, _retired.Count - RetiredPiece.MostKept));
        Note(ClusterChangeKind.Retired, id);
    }

    public void Return(RetiredPiece piece)
    {
        _retired.Remove(piece);
        Note(ClusterChangeKind.Returned, piece.Id);
    }

    /// <summary>An id for each of the mixture's subspaces. An old id follows the most of its records.</summary>
    /// <param name="mixture">The new subspaces.</param>
    /// <param name="before">The old pieces, by id.</param>
    /// <param name="oldIds">Each record's old piece, or <see cref="Reservoir.Unplaced"/>.</param>
    public int[] Identify(Mixture mixture, IReadOnlyDictionary<int, Subspace> before, int[] oldIds)
    {
        int[] labels = mixture.Labels(), ids = new int[mixture.Count];
        Array.Fill(ids, Reservoir.Unplaced);
        Flow[] flows = [.. oldIds.Zip(labels).CountBy(pair => pair)
            .Select(count => new Flow(count.Key.First, count.Key.Second, count.Value))
            .OrderByDescending(flow => flow.Records).ThenBy(flow => flow.From).ThenBy(flow => flow.To)];
        foreach (Flow flow in flows.Where(flow => before.ContainsKey(flow.From) && flow.To != Mixture.Unplaced))
        {
            bool mostOfEither =
                2 * flow.Records > Math.Min(oldIds.AsSpan().Count(flow.From), labels.AsSpan().Count(flow.To));
            if (mostOfEither && ids[flow.To] == Reservoir.Unplaced && !ids.Contains(flow.From))
            {
                ids[flow.To] = flow.From;
            }
        }

        foreach (int k in Rows.Where(ids, Reservoir.Unplaced).OrderByDescending(k => mixture.Components[k].Size))
        {
            int source = flows.FirstOrDefault(flow => flow.To == k)?.From ?? Reservoir.Unplaced;
            if (Recognise(mixture.Components[k].Subspace, mixture.Records.Take(Rows.Where(labels, k)), before.Values)
                is { } returning)
            {
                Return(returning);
                ids[k] = returning.Id;
                continue;
            }

            ids[k] = NextId++;
            bool split = before.ContainsKey(source) && ids.Contains(source);
            Note(split ? ClusterChangeKind.Split : ClusterChangeKind.Born, ids[k], split ? source : null);
        }

        foreach (int id in before.Keys.Except(ids).Order())
        {
            if (flows.FirstOrDefault(flow => flow.From == id) is { To: not Mixture.Unplaced } flow)
            {
                Note(ClusterChangeKind.Merged, id, ids[flow.To]);
            }
            else
            {
                Retire(id, before[id]);
            }
        }

        return ids;
    }

    /// <summary>
    /// The retired piece that explains these members nearly as their own subspace does, and better than any live one.
    /// </summary>
    private RetiredPiece? Recognise(Subspace subspace, SparseRecords members, IEnumerable<Subspace> live)
    {
        if (members.Count == 0 || _retired.MinBy(piece => Births.Residual(piece.Subspace, members)) is not { } nearest)
        {
            return null;
        }

        double residual = Births.Residual(nearest.Subspace, members);
        bool isNearest = live.All(other => 2 * residual < Births.Residual(other, members));
        return Births.IsSame(subspace, residual) && isNearest ? nearest : null;
    }

    private void Note(ClusterChangeKind kind, int id, int? other = null) =>
        Changes.Add(new ClusterChange(kind, id, other, version));

    /// <summary>The records that went from an old id to a new subspace.</summary>
    private sealed record Flow(int From, int To, int Records);
}
