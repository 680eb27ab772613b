using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;

namespace GrassFusion.Solving;

/// <summary>
/// Covers records that lie on curved shapes with small flat pieces, or patches: one for each community of the records'
/// nearest neighbours. Such records have no right number of pieces, so a search for it would not repay its time.
/// </summary>
internal sealed class PatchSearch
{
    /// <summary>
    /// Fewer records make too thin a graph, and are quick to search in full. Those of a recording repeat each other.
    /// </summary>
    private const int FewestRecords = 400, FewestInTime = 1000;

    /// <summary>With fewer features, records of unit length keep too little of their shape.</summary>
    private const int FewestFeatures = 4;

    /// <summary>The search sees this many records, and only the last steps see all.</summary>
    private const int MostRecords = 4000;

    private const int FewestPatches = 12, MostPatches = 48;

    /// <summary>A patch has this many records, and as many more as it has features, up to the same again.</summary>
    private const int RecordsForPatch = 50;

    /// <summary>Patches start with this many directions for each value of a record, and drop needless ones.</summary>
    private const double RankPerValue = 0.6;

    private const int HighestRank = 16;

    /// <summary>The share of a patch's variance that starts as noise. More would wipe out weak directions.</summary>
    private const double StartingNoise = 0.03;

    /// <summary>Subspaces are flat if their weak directions have less than this share of the noise's power.</summary>
    private const double FlatResidue = 0.1;

    /// <summary>
    /// A given number of subspaces that leave less than this share as noise are the clusters, as rigid motions are.
    /// </summary>
    private const double PreciseNoise = 0.002;

    /// <summary>
    /// Evidence leans toward few pieces where many fill better, so few must lead by this many nats for each cell.
    /// </summary>
    private const double WholeLead = 0.09;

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

    public PatchSearch(SparseRecords records, SolverOptions options, Random random, Budget budget)
    {
        (_all, _options, _random, _budget) = (records, options, random, budget);
        _records = records.Count <= MostRecords
            ? records
            : records.Take(Rows.Sample(Rows.All(records.Count), MostRecords, random));
        _sketch = new Sketch(_records, Communities.MostRecords, random);
        _rank = (int)Math.Min(
            Math.Min(RankSearch.Highest(records, options), HighestRank), RankPerValue * records.CellsPerRecord);
    }

    /// <summary>
    /// Neighbours mean little among records that share few features. A user who gives both the number of clusters and
    /// their rank has said that each is one subspace.
    /// </summary>
    public static bool Suits(SparseRecords records, SolverOptions options) =>
        records.IsDense && records.FeatureCount >= FewestFeatures
        && records.Count >= (options.Order == StreamOrder.Time ? FewestInTime : FewestRecords)
        && options.Proposals.HasFlag(Proposals.Neighbours)
        && options.Clusters is not (1 or > MostPatches / 2) && (options.Clusters is null || options.MaxRank is null);

    /// <summary>
    /// Whether the subspaces end in plain noise. Curved data leave a trail of ever weaker directions instead.
    /// </summary>
    public static bool AreFlat(IEnumerable<Subspace> subspaces) =>
        subspaces.Sum(s => s.Share * Math.Min(WeakPower(s) / s.MeanNoise, 1)) < FlatResidue;

    /// <summary>
    /// The patches, or one subspace for each group of them if that is clearly better. Null if those are flat, since
    /// evidence can then find the right ones.
    /// </summary>
    public Mixture? Run()
    {
        int count = Math.Min(
            _records.Count / (RecordsForPatch + Math.Min(_records.FeatureCount, RecordsForPatch)), MostPatches);
        var communities = new Communities(
            _sketch.Records.ToMatrix(),
            Math.Max(count, Math.Max(FewestPatches, 2 * (_options.Clusters ?? 0))),
            _random,
            _budget.Workers);
        int[] patches = communities.Labels();
        int[] groups = (_options.Clusters is null ? communities.JoinTouching() : communities)
            .JoinTo(_options.Clusters ?? MostPatches).Labels();
        Mixture whole = Open(groups);
        if (AreFlat(whole.Subspaces) || (_options.Clusters is not null && whole.NoiseShare < PreciseNoise))
        {
            return null;
        }

        bool even = NoiseChoice.PrefersEven(whole, _random, _budget);

        // Patches of a recording would each learn one stretch of time by heart, and take all others for faults. Without
        // a given number, groups may be too few, and only patches let the filled records correct them.
        bool triesPatches =
            _options.Order != StreamOrder.Time && (count >= FewestPatches || _options.Clusters is null);
        Mixture best = triesPatches && Open(patches) is var patched
            && whole.Evidence < patched.Evidence + (WholeLead * _records.Cells) ? patched : whole;
        best.WithEvenNoise(even).Refine(Fitting, _budget);

        // The prior may only now have switched off the directions that held noise, or the rank may have been too low.
        if (best == whole && (AreFlat(whole.Subspaces) || AreFlat(Grow(whole).Subspaces)))
        {
            return null;
        }

        best = _records == _all ? best : Mixture.Of(_all, best.Subspaces, best.Tail).Refine(Extending, _budget);
        Pruning.RemoveEmpty(best);
        return best;
    }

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
