using GrassFusion.Completion;
using GrassFusion.Solving;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;

namespace GrassFusion.Regimes;

/// <summary>Groups a model's pieces into regimes: by their shapes, and in an ordered stream by time as well.</summary>
internal static class RegimeFinder
{
    /// <param name="model">Has the pieces, and any model of time.</param>
    /// <param name="before">The stream's last model.</param>
    /// <param name="sample">Records of all pieces.</param>
    /// <param name="history">
    /// For an ordered model: its recording, and whether that reaches back to the stream's start.
    /// </param>
    /// <param name="options">May give the number of regimes.</param>
    /// <param name="budget">The threads and the count of work.</param>
    /// <param name="areCurved">Whether the pieces cover a table's curved shapes.</param>
    public static Grouping Find(
        SubspaceModel model,
        SubspaceModel? before,
        IReadOnlyList<double[]> sample,
        (Recording Recording, bool IsWhole)? history,
        SolverOptions options,
        Budget budget,
        bool areCurved = false)
    {
        int[] groups = options.Clusters >= model.Pieces.Count ? Rows.All(model.Pieces.Count)
            : options.Clusters is not null ? PieceCommunities.Groups(model, sample, options.Clusters, budget)
            : FlagTwins.Join(model, areCurved
                ? PieceCommunities.Groups(model, sample, count: null, budget)
                : PieceGraph.Groups(model, sample, ClustersBefore(model, before)));
        return model.IsOrdered && history is var (recording, isWhole)
            ? new RegimeSearch(model, before, options, budget).Run(recording, groups, isWhole)
            : Grouping.Of(model, groups, RegimeModel.Memoryless);
    }

    /// <summary>
    /// The last model's regimes. A new piece is a regime of its own, unless regimes are told by their motion.
    /// </summary>
    public static Grouping Keep(SubspaceModel model, SubspaceModel before)
    {
        RegimeModel inTime = before.Time?.Regimes ?? RegimeModel.Memoryless;
        int[] old = ClustersBefore(model, before);
        if (inTime.Motion is null)
        {
            return Grouping.Of(model, old.Select((cluster, piece) => cluster >= 0 ? cluster : -1 - piece), inTime);
        }

        int[] ids = [.. model.Pieces.Select(piece => piece.Id)];
        int[][] members = [.. before.Clusters.Select(cluster =>
            cluster.Pieces.Select(piece => Array.BinarySearch(ids, piece.Id)).Where(place => place >= 0)
                .DefaultIfEmpty().ToArray())];
        int[] owners = Array.ConvertAll(old, cluster => Math.Max(before.PlaceOf(cluster), 0));
        return new Grouping(owners, members, [.. before.Clusters.Select(cluster => cluster.Share)], inTime)
        {
            Flows = [.. before.Clusters.Select((cluster, place) => new Flow(cluster.Id, place, 1))],
        };
    }

    /// <summary>The id of each piece's cluster in the last model, or -1 for a new piece.</summary>
    public static int[] ClustersBefore(SubspaceModel model, SubspaceModel? before)
    {
        var owners = before?.Pieces.Select(
            (piece, place) => KeyValuePair.Create(piece.Id, before.Clusters[before.Owners[place]].Id)).ToDictionary();
        return [.. model.Pieces.Select(piece => owners?.GetValueOrDefault(piece.Id, -1) ?? -1)];
    }
}
