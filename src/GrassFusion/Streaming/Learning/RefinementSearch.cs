using GrassFusion.Completion;
using GrassFusion.Solving;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.StreamTuning.RefinementSearch;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// The fitting within a refinement: follow drift, take in outliers, correct the structure, and try a fresh start.
/// </summary>
internal sealed class RefinementSearch(LearnerSnapshot snapshot, FeatureScaling scaling, CancellationToken token)
{
    /// <summary>Subspaces start next to their optimum, so a few steps are enough.</summary>
    private static readonly FitPlan Tracking = FitPlan.Full with { Steps = 3 };

    private static readonly FitPlan Settling = FitPlan.Full with { Steps = 10, Tolerance = 0.01 };

    private readonly SolverOptions _options = snapshot.Options.Solver;
    private readonly Budget _budget = new(snapshot.Options.Solver.Threads, token);
    private readonly Random _random = new(
        unchecked((snapshot.Options.Solver.Seed * 1_000_003) + (int)snapshot.LastSerial));
    private long _birthWork;
    private long _searchWork;
    private bool _restructured;

    private MixtureSolver Solver => new(_options, _random, _budget) { MostWork = MostWork };

    /// <summary>
    /// Whether so much is left as noise that more records, or another start, may find structure in it.
    /// </summary>
    public static bool IsUnexplained(IEnumerable<Piece> pieces) =>
        !pieces.Any() || pieces.Sum(c => c.Share * c.NoiseShare) > SearchTuning.ExplainedNoise;

    public RefinementWork Work(IEnumerable<ClusterChange> changes) => new(
        _budget.Spent - _birthWork - _searchWork,
        _birthWork,
        _searchWork,
        _restructured,
        changes.Any(change => change.Kind is ClusterChangeKind.Born or ClusterChangeKind.Returned));

    /// <summary>
    /// Returns the mixture, and its records, which outliers may have joined. Returning clusters are added to
    /// <paramref name="carried"/>.
    /// </summary>
    public (WorkingSet Set, Mixture Mixture) Run(
        WorkingSet set, Dictionary<int, Subspace> fitted, Dictionary<int, Subspace> carried, PieceRoster roster)
    {
        if (snapshot.Model is not { Pieces.Count: > 0 } model)
        {
            Mixture first = Solver.Solve(set.Records);
            first.Components.RemoveAll(_ => scaling.KnowsNothing);
            (_searchWork, _restructured) = (_budget.Spent, IsNoisy(first));
            return (set, first);
        }

        Mixture mixture = Mixture.Of(set.Records, fitted.Values, model.Tail);
        bool canFit = mixture.Count > 0 && set.Records.Count > 0;
        if (canFit)
        {
            RaiseNoiseOfDrifting(set, mixture, [.. fitted.Keys]);
            mixture.Refine(scaling.Scales.AsSpan().SequenceEqual(model.Scaling.Scales) ? Tracking : Settling, _budget);
        }

        long start = _budget.Spent;
        if (snapshot.Tasks.BirthPool > 0 && _options.Clusters is null)
        {
            (set, mixture) = TakeInOutliers(set, mixture, carried, roster);
        }

        (_birthWork, start) = (_budget.Spent - start, _budget.Spent);
        if (canFit && snapshot.Tasks.Restructure)
        {
            mixture = Search(
                mixture, snapshot.Tasks.Challenge && carried.Count == 0, SolverOptions.MostClusters - carried.Count);
            mixture = WithoutNewStrays(set, mixture);
        }

        _searchWork = _budget.Spent - start;
        return (set, mixture);
    }

    private static bool IsNoisy(Mixture mixture) =>
        mixture.Count > 0 && mixture.NoiseShare > SearchTuning.ExplainedNoise;

    /// <summary>
    /// Where a cluster's own records fit ever worse, raises its noise to reach the outliers just ahead of it. Without
    /// this, drift that outruns a low noise would pass for a new regime again and again.
    /// </summary>
    private void RaiseNoiseOfDrifting(WorkingSet set, Mixture mixture, int[] ids)
    {
        SparseRecords outliers = set.Records.Take(
            Rows.Where(set.Entries.Length, i => set.Entries[i].Piece == Reservoir.Unplaced));
        for (int k = 0; k < ids.Length; k++)
        {
            StratumSnapshot stratum = snapshot.Strata.First(s => s.Piece == ids[k]);
            Subspace subspace = mixture.Components[k].Subspace;
            if (stratum.ScoreSum
                > (StreamTuning.DriftDetector.StaleScore * stratum.Arrivals) + Math.Sqrt(stratum.Arrivals))
            {
                double reach = JustAhead * subspace.Signal;
                subspace.RaiseNoiseTo(Projections.MeanSquaredResiduals(subspace, outliers)
                    .Where(residual => residual < reach).DefaultIfEmpty().Average());
            }
        }
    }

    /// <summary>
    /// Offers the queued outliers that still fit nowhere to the retired clusters, and then solves for new ones.
    /// </summary>
    private (WorkingSet, Mixture) TakeInOutliers(
        WorkingSet set, Mixture mixture, Dictionary<int, Subspace> carried, PieceRoster roster)
    {
        var pool = new WorkingSet(
            snapshot.Outliers.TakeLast(snapshot.Tasks.BirthPool)
                .Select(o => new WorkingSet.Entry(new Sample(o.Record, snapshot.Clock), Reservoir.Unplaced, 0)),
            scaling);
        int[] strays = Strays(
            pool.Records, Rows.All(pool.Records.Count), mixture.Subspaces.Concat(carried.Values), mixture.Tail);
        foreach (RetiredPiece retired in roster.Retired.Reverse().ToArray())
        {
            int[] left = Strays(pool.Records, strays, [retired.Subspace], mixture.Tail);
            if (strays.Length - left.Length >= SearchTuning.FewestRecords
                && mixture.Count + carried.Count < SolverOptions.MostClusters)
            {
                roster.Return(retired);
                carried.Add(retired.Id, retired.Subspace.Clone());
                strays = left;
            }
        }

        double arrivals = Math.Max(1.0, snapshot.Strata.Sum(s => s.Arrivals));
        double outlierShare = snapshot.Strata.First(s => s.Piece == Reservoir.Unplaced).Arrivals / arrivals;
        Subspace[] born = [.. Births.Find(
            pool.Records.Take(strays),
            outlierShare,
            [.. mixture.Subspaces, .. carried.Values],
            _options,
            _random,
            _budget,
            Math.Sqrt(outlierShare / arrivals))
            .Take(SearchTuning.MostClusters - mixture.Count - carried.Count)];
        if (born.Length == 0)
        {
            return (set, mixture);
        }

        HashSet<long> present = [.. set.Entries.Select(entry => entry.Sample.Record.Serial)];
        IEnumerable<WorkingSet.Entry> members = strays.Except(Strays(pool.Records, strays, born, mixture.Tail))
            .Select(i => pool.Entries[i]);
        set = new WorkingSet(
            set.Entries.Concat(members.Where(entry => !present.Contains(entry.Sample.Record.Serial))), scaling);
        Array.ForEach(born, subspace => subspace.Share *= (double)strays.Length / set.Records.Count);
        return (set, Mixture.Of(set.Records, mixture.Subspaces.Concat(born), mixture.Tail).Refine(Tracking, _budget));
    }

    /// <summary>Those of the rows that are outliers to every one of the subspaces.</summary>
    private int[] Strays(SparseRecords records, int[] rows, IEnumerable<Subspace> subspaces, Tail tail)
    {
        Mixture mixture = Mixture.Of(records.Take(rows), subspaces, tail).Evaluate(_budget);
        return [.. rows.Where((row, i) => !mixture.Components.Any(
            c => c.Membership[i] > 0
                && tail.OutlierScore(c.Misfits[i], records.Observed(row)) <= SubspaceModel.LeastOutlierThreshold))];
    }

    /// <summary>
    /// The reservoir holds more than its share of outliers, so a search may take a rare one for a regime.
    /// </summary>
    private Mixture WithoutNewStrays(WorkingSet set, Mixture mixture)
    {
        double Sum(Component component, Func<WorkingSet.Entry, double> weight) =>
            set.Entries.Select((entry, i) => weight(entry) * component.Membership[i]).Sum();
        Component[] kept = [.. mixture.Components.Where(component =>
            2 * Sum(component, entry => entry.Piece == Reservoir.Unplaced ? 1 : 0) <= component.Size
            || !JunkClusters.IsStray(component.Subspace, Sum(component, entry => entry.Weight), mixture.Subspaces))];
        return kept.Length is 0 || kept.Length == mixture.Count
            ? mixture
            : mixture.Part(kept, set.Records).Refine(Tracking, _budget);
    }

    private Mixture Search(Mixture mixture, bool challenge, int room)
    {
        double before = mixture.Evidence;
        Mixture found = Solver.Improve(mixture, challenge);
        _restructured = found.Evidence > before + (SearchTuning.MixtureSolver.ChallengerLead * mixture.Records.Count);
        return found.Count <= room ? found : mixture;
    }
}
