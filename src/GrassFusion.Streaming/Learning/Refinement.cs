using GrassFusion.Completion;
using GrassFusion.Solving;

namespace GrassFusion.Streaming.Learning;

/// <summary>One step from a model to the next. It reads only its snapshot, so it may run on any thread.</summary>
internal sealed class Refinement(LearnerSnapshot snapshot, SpareStore spare)
{
    /// <summary>Long enough for any regime of a thousandth of the stream to show up many times.</summary>
    private const long DefaultRetireAfter = 50_000;

    /// <summary>The old shares weigh as much as this many new records.</summary>
    private const double ShareMemory = 2000;

    /// <summary>Whether so much is left as noise that more records, or another start, may find structure in it.</summary>
    public static bool IsUnexplained(IEnumerable<Cluster> clusters) => !clusters.Any() || clusters.Sum(c => c.Share * c.NoiseShare) > OpenSearch.Explained;

    public RefinementOutcome Run(CancellationToken token)
    {
        CellStore store = spare.Take();
        RefinementOutcome outcome = Run(store, token);
        spare.Return(store);
        return WithTime(outcome, new Effort(snapshot.Options.Solver.Threads, token));
    }

    /// <summary>Learning afresh is bounded by its own schedule, so only following the stream draws on the allowance.</summary>
    private RefinementOutcome WithTime(RefinementOutcome outcome, Effort effort)
    {
        SubspaceModel model = outcome.Update.Model;
        var (time, done) = snapshot.Time.Run(model, snapshot.Model?.Time, snapshot.Options.Solver, effort);
        return outcome with
        {
            Update = outcome.Update with { Model = model.With(time) },
            Work = outcome.Work with { Tracking = outcome.Work.Tracking + (done.Learns ? 0 : effort.Spent) },
            Time = done,
        };
    }

    private RefinementOutcome Run(CellStore store, CancellationToken token)
    {
        SubspaceModel? old = snapshot.Model;
        long version = (old?.Version ?? 0) + 1;
        FeatureScaling scaling = ChooseScaling();
        var roster = new ClusterRoster(version, old?.NextClusterId ?? 0, snapshot.Retired.Select(r => r with { Subspace = Convert(r.Subspace) }));
        Dictionary<int, double> shares = Shares();
        ReservoirPlan plan = Plan();

        // Clusters are refitted to their records, carried over as they are, or retired.
        Dictionary<int, Subspace> fitted = [], carried = [];
        foreach (Cluster cluster in old?.Clusters ?? [])
        {
            StratumSnapshot stratum = snapshot.Strata.First(s => s.Cluster == cluster.Id);
            if (IsIdle(stratum))
            {
                roster.Retire(cluster.Id, Convert(cluster.Subspace));
            }
            else
            {
                bool tooFew = stratum.Carried && stratum.Samples.Length < Math.Min(2 * plan.Scant(cluster.Rank), plan.Capacity / (old!.Clusters.Count + 1));
                (tooFew ? carried : fitted).Add(cluster.Id, Convert(cluster.Subspace));
            }
        }

        var set = new WorkingSet(
            snapshot.Strata.Where(s => s.Cluster == Reservoir.Unplaced || fitted.ContainsKey(s.Cluster))
                .SelectMany(s => s.Samples.Select(sample => new WorkingSet.Entry(sample, s.Cluster, shares[s.Cluster] / s.Samples.Length))),
            scaling,
            store);
        var search = new RefinementSearch(snapshot, scaling, token);
        (set, Mixture mixture) = search.Run(set, fitted, carried, roster);
        int[] ids = set.Records.Count == 0 && mixture.Count == fitted.Count
            ? [.. fitted.Keys]
            : roster.Identify(mixture, fitted, Array.ConvertAll(set.Entries, entry => entry.Cluster));
        foreach ((int id, Subspace subspace) in carried)
        {
            subspace.Share = shares.GetValueOrDefault(id, shares[Reservoir.Unplaced]);
        }

        return new RefinementAssembly(snapshot, scaling, plan, roster).Build(version, set, mixture, ids, carried, search.Work(roster.Changes));

        Subspace Convert(Subspace subspace) => Rescaling.Convert(subspace, old!.Scaling, scaling);
    }

    /// <summary>The busiest cluster never retires, so that there is always one to answer with.</summary>
    private bool IsIdle(StratumSnapshot stratum) =>
        snapshot.Options.Solver.Clusters is null
        && snapshot.RecordsSeen - stratum.LastSeen >= (snapshot.Options.RetireAfter ?? DefaultRetireAfter)
        && stratum.LastSeen < snapshot.Strata.Where(s => s.Cluster != Reservoir.Unplaced).Max(s => s.LastSeen);

    private FeatureScaling ChooseScaling()
    {
        FeatureScaling? old = snapshot.Model?.Scaling;
        if (old is not null && !snapshot.Tasks.Rescale)
        {
            return old;
        }

        FeatureScaling fresh = ScalingEstimate.From(
            [.. snapshot.Strata.SelectMany(s => s.Samples).OrderBy(s => s.Record.Serial).Select(s => (ReadOnlyMemory<double>)s.Record.Values)],
            snapshot.Features.Count);

        // While the reservoir holds the whole stream, the old scaling knows nothing that the fresh one does not.
        bool whole = snapshot.RecordsSeen <= Learner.DefaultWarmUpRecords && snapshot.Tasks.Challenge && !snapshot.Strata.Any(s => s.Carried);
        return old is null || whole ? fresh : Rescaling.Refresh(old, fresh);
    }

    /// <summary>The share of recent records that each part of the reservoir stands for.</summary>
    private Dictionary<int, double> Shares()
    {
        double total = ShareMemory + snapshot.Strata.Sum(s => s.Arrivals);
        return snapshot.Strata.ToDictionary(
            s => s.Cluster,
            s => (s.Arrivals + 1 + (ShareMemory * (snapshot.Model?.Clusters.FirstOrDefault(c => c.Id == s.Cluster)?.Share ?? 0))) / total);
    }

    private ReservoirPlan Plan()
    {
        const int RecordsCounted = 256;
        PriorityQueue<StoredRecord, long> newest = new(RecordsCounted);
        foreach (Sample sample in snapshot.Strata.SelectMany(s => s.Samples))
        {
            if (newest.Count < RecordsCounted)
            {
                newest.Enqueue(sample.Record, sample.Record.Serial);
            }
            else
            {
                newest.EnqueueDequeue(sample.Record, sample.Record.Serial);
            }
        }

        double cells = newest.UnorderedItems.Sum(item => item.Element.Values.Count(double.IsFinite));
        return new ReservoirPlan(snapshot.Features.Count, cells / Math.Max(1.0, (double)newest.Count * snapshot.Features.Count));
    }
}
