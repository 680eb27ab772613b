using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Solving;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.RegimeTuning.RegimeSearch;

namespace GrassFusion.Regimes;

/// <summary>
/// Finds the regimes of an ordered stream. Pieces that stand clearly apart are regimes themselves. Otherwise windows of
/// time decide: they group the pieces where each piece keeps to one regime, and replace them where regimes share
/// pieces.
/// </summary>
/// <param name="model">Has the pieces and a model of time.</param>
/// <param name="before">The stream's last model.</param>
/// <param name="options">May give the number of regimes.</param>
/// <param name="budget">The threads and the count of work.</param>
internal sealed class RegimeSearch(SubspaceModel model, SubspaceModel? before, SolverOptions options, Budget budget)
{
    private readonly FeatureScale[] _scales = model.Time!.Scales;

    /// <summary>The last model's motion, if it is in the same terms.</summary>
    private MotionModel? Motion =>
        before?.Time is { } time && time.Basis == model.Time!.Basis ? time.Regimes.Motion : null;

    /// <param name="recording">The stream's history.</param>
    /// <param name="groups">The pieces' groups by their shapes alone.</param>
    /// <param name="isWhole">Whether the history still has the stream's first records.</param>
    public Grouping Run(Recording recording, int[] groups, bool isWhole)
    {
        var trail = new PieceTrail(model, recording);
        Matrix? filled = null;
        Matrix Filled() => filled ??= EmbeddedSeries.Interpolate(recording, _scales);

        // Regimes that have left the history can be kept only in the embedding that they were learnt in.
        Embedding? kept = isWhole ? null : Motion?.Embedding;
        WindowRegimes? windows = AreClear(groups, trail) ? null : Best(recording, Filled(), kept);
        int[]? oldLabels = Motion is null
            ? null
            : OldLabels(new(recording, Filled(), Motion.Embedding), recording.Count);
        if (windows is null
            || (windows.Count == 1 && kept is null
                && (options.Clusters is not null || trail.SwitchRate(groups) > Restless)))
        {
            return WithFlows(Grouping.Of(model, groups, trail.Persistence(groups)), trail, oldLabels, labelOf: null);
        }

        windows = options.Clusters is { } count ? new WindowRegimes(windows.Series, count) : windows;
        int LabelOf(int row) => windows.Series.PointOf(row) is >= 0 and var point ? windows.Labels[point] : -1;
        Matrix visits = CountVisits(trail, LabelOf, windows.Count);
        return kept is null && ByPieces(windows, trail, visits, groups, LabelOf) is { } byPieces
            ? WithFlows(byPieces, trail, oldLabels, labelOf: null)
            : WithFlows(ByMotion(windows, visits, kept is null ? null : oldLabels), trail, oldLabels, LabelOf);
    }

    private static int Likeliest(Matrix visits, int piece) =>
        Vectors.Sum(visits.Row(piece)) > 0 ? Vectors.Largest(visits.Row(piece), 1)[0] : -1;

    private bool AreClear(int[] groups, PieceTrail trail)
    {
        double alone = Rows.Where(groups.Length, piece => groups.AsSpan().Count(groups[piece]) == 1)
            .Sum(piece => model.Pieces[piece].Share);
        double rate = trail.SwitchRate(groups);

        // Pieces that were forced to a given number stand alone by decree, so they must also last.
        bool areRegimes = rate > Restless
            || (alone > AloneShare && (options.Clusters is null || rate < 1.0 / LongestWindow));

        // Unless they fit closely and mingle within a window, as in a table that is loosely sorted.
        bool mingle = options.Clusters is not null && rate > 1.0 / ShortestWindow
            && model.Pieces.All(piece => piece.NoiseShare < CloseFit);
        return options.Clusters == 1 || mingle || (groups.Max() > 0 && trail.Doubtful < MostDoubtful && areRegimes);
    }

    /// <summary>Null if no series is long enough for windows.</summary>
    private WindowRegimes? Best(Recording recording, Matrix filled, Embedding? kept)
    {
        int Usable(int window) => recording.Series.Sum(rows => rows.Length >= window ? rows.Length : 0) / window;
        List<int> lengths = [];
        for (int window = ShortestWindow; window <= LongestWindow; window *= 2)
        {
            lengths.AddRange(
                Usable(window) is >= FewestWindows and <= MostWindows && (kept?.Window ?? window) == window
                    ? [window]
                    : []);
        }

        Matrix? components = lengths.Count == 0 ? null : kept?.Components ?? EmbeddedSeries.Components(filled);
        var tried = new WindowRegimes[lengths.Count];
        budget.Run(tried.Length, i =>
            tried[i] = new(new(recording, filled, kept ?? new(model.Version, lengths[i], components!))));
        budget.Spend(tried.Length * WorkUnits.CoreSecond / 20);
        return tried.MaxBy(regimes => regimes.Merit());
    }

    /// <summary>A row for each piece, with its records in each regime.</summary>
    private Matrix CountVisits(PieceTrail trail, Func<int, int> labelOf, int regimes)
    {
        var visits = new Matrix(model.Pieces.Count, regimes);
        foreach (var (row, piece, _) in trail.Visits.Where(visit => labelOf(visit.Row) >= 0))
        {
            visits[piece, labelOf(row)]++;
        }

        return visits;
    }

    /// <summary>
    /// Each piece goes to the regime that has most of it. Null if that would lose or mislabel a regime.
    /// </summary>
    private Grouping? ByPieces(
        WindowRegimes windows, PieceTrail trail, Matrix visits, int[] groups, Func<int, int> labelOf)
    {
        int[] owners = Array.ConvertAll(Rows.All(visits.Rows), piece => Likeliest(visits, piece));
        PieceTrail.Visit[][] blocks = Array.FindAll(
            trail.Blocks, block => block.Length > 0 && labelOf(block[0].Row) >= 0);

        // A regime of many pieces will visit new ones, which its motion takes in its stride.
        int[] mains = Array.ConvertAll(
            Rows.All(windows.Count), regime => Rows.All(visits.Rows).MaxBy(piece => visits[piece, regime]));
        int agreed = blocks.Count(block => windows.Count == 1
            || block.CountBy(visit => visit.Piece).MaxBy(count => count.Value).Key
            == mains[labelOf(block[block.Length / 2].Row)]);
        if (agreed < Agreement * blocks.Length || owners.Distinct().Count(owner => owner >= 0) < windows.Count)
        {
            return null;
        }

        double mistakes = blocks.SelectMany(block => block).Select(
            visit => visit.IsSure && owners[visit.Piece] != labelOf(visit.Row) ? 1.0 : 0).DefaultIfEmpty().Average();
        double dwell = (double)windows.Labels.Length * windows.Series.Stride
            / (windows.Series.Boundaries(windows.Labels).Count() + 1);
        return Grouping.Of(
            model,
            PlaceUnseen(owners, groups),
            new(Math.Log(dwell), Math.Max(mistakes, RegimeModel.SmallestDoubt), null));
    }

    /// <summary>
    /// A piece that the history does not show stays with its old cluster, or else joins those that it touches.
    /// </summary>
    private int[] PlaceUnseen(int[] owners, int[] groups)
    {
        int[] old = RegimeFinder.ClustersBefore(model, before),
            seen = Rows.Where(owners.Length, piece => owners[piece] >= 0);
        int? Largest(IEnumerable<int> pieces) =>
            pieces.OrderByDescending(piece => model.Pieces[piece].Share).Select(piece => (int?)owners[piece])
                .FirstOrDefault();
        return [.. owners.Select((owner, piece) => owner >= 0 ? owner
            : old[piece] >= 0 ? Largest(seen.Where(other => old[other] == old[piece])) ?? -1 - old[piece]
            : Largest(seen.Where(other => groups[other] == groups[piece])) ?? Largest(seen) ?? 0)];
    }

    /// <param name="windows">The regimes.</param>
    /// <param name="visits">From <see cref="CountVisits"/>.</param>
    /// <param name="oldLabels">If the embedding is the last model's: its cluster for each record.</param>
    private Grouping ByMotion(WindowRegimes windows, Matrix visits, int[]? oldLabels)
    {
        const double LeastShare = 1e-4;
        int largest = Rows.All(visits.Rows).MaxBy(piece => model.Pieces[piece].Share);
        int[] owners = Array.ConvertAll(Rows.All(visits.Rows), piece => Math.Max(Likeliest(visits, piece), 0));
        List<int[]> members = [.. Rows.All(windows.Count).Select(regime =>
            Rows.Where(visits.Rows, piece => visits[piece, regime] > 0 || owners[piece] == regime)
                .OrderByDescending(piece => visits[piece, regime]).DefaultIfEmpty(largest).ToArray())];
        List<double> shares = [.. Rows.All(windows.Count)
            .Select(regime => (double)windows.Labels.AsSpan().Count(regime) / windows.Labels.Length)];
        List<MotionLaw> laws = [.. Segmentation.Laws(windows.Series, windows.Labels)];
        List<Flow> carried = [];
        foreach (var (place, cluster) in oldLabels is null
            || options.Clusters is not null ? [] : before!.Clusters.Index().Reverse())
        {
            if (laws.Count < MostRegimes && !oldLabels!.Contains(cluster.Id))
            {
                carried.Add(new(cluster.Id, laws.Count, 1));
                members.Add(
                    [.. Rows.Where(visits.Rows, piece => cluster.Pieces.Any(old => old.Id == model.Pieces[piece].Id))
                        .DefaultIfEmpty(largest)]);
                shares.Add(LeastShare);
                laws.Add(Motion!.Laws[place]);
            }
        }

        Embedding embedding = windows.Series.Embedding;
        var inTime = new RegimeModel(
            Segmentation.SwitchCost(embedding), RegimeModel.SmallestDoubt, new(embedding, [.. laws]));
        return new Grouping(owners, [.. members], [.. shares], inTime) { Flows = carried };
    }

    /// <summary>The id that the last model's motion gives each record, or -1.</summary>
    private int[] OldLabels(EmbeddedSeries series, int records)
    {
        int[] path = Segmentation.Viterbi(series, Motion!.Laws);
        return Array.ConvertAll(Rows.All(records), row =>
            series.PointOf(row) is >= 0 and var point ? before!.Clusters[path[point]].Id : -1);
    }

    /// <summary>
    /// Where motion tells the old regimes or the new, ids must follow the records and not the pieces.
    /// </summary>
    private Grouping WithFlows(Grouping grouping, PieceTrail trail, int[]? oldLabels, Func<int, int>? labelOf)
    {
        int[] old = RegimeFinder.ClustersBefore(model, before);
        IEnumerable<Flow> flows = oldLabels is null && labelOf is null ? [] : trail.Visits
            .CountBy(visit =>
                (From: oldLabels?[visit.Row] ?? old[visit.Piece],
                    To: labelOf?.Invoke(visit.Row) ?? grouping.Owners[visit.Piece]))
            .Where(count => count.Key is { From: >= 0, To: >= 0 })
            .Select(count => new Flow(count.Key.From, count.Key.To, count.Value));
        return grouping with { Flows = [.. grouping.Flows, .. flows] };
    }
}
