using GrassFusion.Completion;
using GrassFusion.Partitioning;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.SearchTuning.PatchSearch;

namespace GrassFusion.Solving;

/// <summary>
/// Covers records that lie on curved shapes with small flat pieces, or patches: one for each community of the records'
/// nearest neighbours. Such records have no right number of pieces, so a search for it would not repay its time.
/// </summary>
internal sealed class PatchSearch
{
    private static readonly FitPlan Opening =
        FitPlan.Full with { HeldSteps = FitPlan.Always, Steps = 4, LearnRanks = false, DropDirections = false };

    private static readonly FitPlan Trial = FitPlan.Full with { Steps = 4, Resumes = true, Reach = 6 };

    private static readonly FitPlan Fitting = Trial with { Steps = 8, Tolerance = 0.005, ScoresAllAtEnd = false };

    private static readonly FitPlan Extending = Fitting with { Steps = 3, Resumes = false };

    private readonly SparseRecords _all;
    private readonly SparseRecords _records;
    private readonly SolverOptions _options;
    private readonly Sketch _sketch;
    private readonly Random _random;
    private readonly Budget _budget;
    private readonly int _rank;
    private readonly int[] _patches;
    private readonly int[] _groups;

    public PatchSearch(SparseRecords records, SolverOptions options, Random random, Budget budget)
    {
        (_all, _options, _random, _budget) = (records, options, random, budget);
        _records = records.Count <= MostRecords
            ? records
            : records.Take(Rows.Sample(Rows.All(records.Count), MostRecords, random));
        _sketch = new Sketch(_records, GroupingTuning.Communities.MostRecords, random);
        _rank = (int)Math.Min(
            Math.Min(RankSearch.Highest(records, options), HighestRank), RankPerValue * records.CellsPerRecord);
        int count = Math.Min(
            _records.Count / (RecordsForPatch + Math.Min(_records.FeatureCount, RecordsForPatch)), MostPatches);
        var communities = new Communities(
            _sketch.Records.ToMatrix(),
            Math.Max(count, Math.Max(FewestPatches, 2 * (options.Clusters ?? 0))),
            random,
            budget.Workers);
        _patches = communities.Labels();
        _groups = (options.Clusters is null ? communities.JoinTouching() : communities)
            .JoinTo(options.Clusters ?? MostPatches).Labels();
    }

    private Mixture Patched => field ??= Open(_patches);

    /// <summary>
    /// Neighbours mean little among records that share few features. A user who gives both the number of clusters and
    /// their rank has said that each is one subspace.
    /// </summary>
    public static bool Suits(SparseRecords records, SolverOptions options) =>
        records.IsDense && records.FeatureCount >= FewestFeatures
        && records.Count >= (options.Order == StreamOrder.Time ? FewestInTime : FewestRecords)
        && options.Proposals.HasFlag(Proposals.Neighbours) && options.RankRule != SelectionRule.Paper
        && options.Clusters is not (1 or > MostPatches / 2) && (options.Clusters is null || options.MaxRank is null);

    /// <summary>
    /// The patches, or one subspace for each group of them if that is clearly better. Null if the records are flat,
    /// since evidence can then find the right subspaces.
    /// </summary>
    public Mixture? Run()
    {
        Mixture whole = Open(_groups);
        if (!IsCurved(whole) || (_options.Clusters is not null && whole.NoiseShare < PreciseNoise))
        {
            return null;
        }

        bool even = NoiseChoice.PrefersEven(whole, _random, _budget);

        // Patches of a recording would each learn one stretch of time by heart, and take all others for faults.
        Mixture best =
            _options.Order != StreamOrder.Time && whole.Evidence < Patched.Evidence + (WholeLead * _records.Cells)
                ? Patched
                : whole;
        best.WithEvenNoise(even).Refine(Fitting, _budget);

        // The prior may only now have switched off the directions that held noise, or the rank may have been too low.
        if (best == whole && !(IsCurved(whole) && IsCurved(Grow(whole))))
        {
            return null;
        }

        best = _records == _all ? best : Mixture.Of(_all, best.Subspaces, best.Tail).Refine(Extending, _budget);
        Pruning.RemoveEmpty(best);
        return best;
    }

    /// <summary>
    /// Whether these subspaces of the records end in a trail of ever weaker directions, and not in plain noise. A few
    /// misplaced records leave a faint trail too, but none in the patches, which are too small to hold strangers.
    /// </summary>
    public bool IsCurved(Mixture mixture) => Trail(mixture) is var trail
        && (trail >= SureTrail || (trail >= FaintTrail && Trail(Patched) >= FaintTrail));

    /// <summary>The weak directions' power as a share of the noise's, in the mean over records.</summary>
    private static double Trail(Mixture mixture) =>
        mixture.Subspaces.Sum(s => s.Share * Math.Min(WeakPower(s) / s.MeanNoise, 1));

    private static double WeakPower(Subspace subspace) =>
        Enumerable.Range(0, subspace.Rank).Skip(subspace.StrongRank).Sum(subspace.Power) / subspace.FeatureCount;

    /// <summary>Offers the highest rank to each subspace that has kept all its directions.</summary>
    private Mixture Grow(Mixture mixture)
    {
        var (labels, highest) = (mixture.Labels(), RankSearch.Highest(_records, _options));
        int[] full = Rows.Where(mixture.Count, k => mixture.Components[k].Subspace.Rank == _rank && _rank < highest);
        _budget.Map(full.Length, _random, (i, own, _) => mixture.Components[full[i]].Subspace = SubspaceSeed.Grow(
            mixture.Components[full[i]].Subspace, highest, _records.Take(Rows.Where(labels, full[i])), own));
        return full.Length == 0 ? mixture : mixture.Refine(Extending with { Steps = 4 }, _budget);
    }

    private Mixture Open(int[] labels) =>
        SubspaceSeed.FromLabels(_records, _sketch.Lift(labels), labels.Max() + 1, _rank, _random, StartingNoise)
            .Refine(Opening, _budget).Refine(Trial, _budget);
}
