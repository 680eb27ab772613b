using GrassFusion.Completion;
using GrassFusion.Kinds;
using GrassFusion.Regimes;
using static GrassFusion.Tuning.StreamTuning.Refinement;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// One step from a model to the next: the features' forms, then the pieces, then time, then the clusters. It reads only
/// its snapshot, so it may run on any thread, once.
/// </summary>
internal sealed class Refinement(LearnerSnapshot snapshot, CellStorePool stores)
{
    public RefinementOutcome Run(CancellationToken token)
    {
        (FeatureForms forms, snapshot) = FormTask.Run(snapshot, new Budget(snapshot.Options.Solver.Threads, token));
        CellStore store = stores.Take();
        RefinementOutcome outcome = FitPieces(forms, store, token);
        stores.Return(store);
        var budget = new Budget(snapshot.Options.Solver.Threads, token);
        outcome = WithClusters(WithTime(outcome, budget), budget);

        // Learning time afresh is bounded by its own schedule, so only following the stream draws on the allowance.
        return outcome with
        {
            Work = outcome.Work with { Tracking = outcome.Work.Tracking + (outcome.Time.Learns ? 0 : budget.Spent) },
        };
    }

    /// <summary>Refits the pieces to the reservoir, and lets them be born, return and retire.</summary>
    private RefinementOutcome FitPieces(FeatureForms forms, CellStore store, CancellationToken token)
    {
        SubspaceModel? old = snapshot.Model;
        long version = (old?.Version ?? 0) + 1;
        FeatureScaling? oldScaling = old?.Scaling.Under(forms);
        FeatureScaling scaling = ChooseScaling(oldScaling, forms);
        var roster = new PieceRoster(
            version, old?.NextPieceId ?? 0, snapshot.Retired.Select(r => r with { Subspace = Convert(r.Subspace) }));
        Dictionary<int, double> shares = Shares();
        ReservoirPlan plan = Plan();

        // Pieces are refitted to their records, carried over as they are, or retired.
        Dictionary<int, Subspace> fitted = [], carried = [];
        foreach (Piece piece in old?.Pieces ?? [])
        {
            StratumSnapshot stratum = snapshot.Strata.First(s => s.Piece == piece.Id);
            if (IsIdle(stratum))
            {
                roster.Retire(piece.Id, Convert(piece.Subspace));
            }
            else
            {
                bool tooFew = stratum.Carried
                    && stratum.Samples.Length
                    < Math.Min(2 * plan.Scant(piece.Rank), plan.Capacity / (old!.Pieces.Count + 1));
                (tooFew ? carried : fitted).Add(piece.Id, Convert(piece.Subspace));
            }
        }

        var set = new WorkingSet(
            snapshot.Strata.Where(s => s.Piece == Reservoir.Unplaced || fitted.ContainsKey(s.Piece))
                .SelectMany(s => s.Samples.Select(
                    sample => new WorkingSet.Entry(sample, s.Piece, shares[s.Piece] / s.Samples.Length))),
            scaling,
            store);
        var search = new RefinementSearch(snapshot, scaling, token);
        (set, Mixture mixture) = search.Run(set, fitted, carried, roster);
        int[] ids = set.Records.Count == 0 && mixture.Count == fitted.Count
            ? [.. fitted.Keys]
            : roster.Identify(mixture, fitted, Array.ConvertAll(set.Entries, entry => entry.Piece));
        foreach ((int id, Subspace subspace) in carried)
        {
            subspace.Share = shares.GetValueOrDefault(id, shares[Reservoir.Unplaced]);
        }

        return new OutcomeBuilder(snapshot, scaling, plan, roster)
            .Build(version, set, mixture, ids, carried, search.Work(roster.Changes));

        Subspace Convert(Subspace subspace) => Rescaling.Convert(subspace, oldScaling!, scaling);
    }

    private RefinementOutcome WithTime(RefinementOutcome outcome, Budget budget)
    {
        SubspaceModel model = outcome.Update.Model;
        var (time, done) = snapshot.Time.Run(model, snapshot.Model?.Time, snapshot.Options.Solver, budget);
        return outcome with { Update = outcome.Update with { Model = model.With(time) }, Time = done };
    }

    /// <summary>Groups the pieces, and turns what became of them into what became of the clusters.</summary>
    private RefinementOutcome WithClusters(RefinementOutcome outcome, Budget budget)
    {
        var (model, before, time) = (outcome.Update.Model, snapshot.Model, outcome.Time);
        bool keeps = before is { Pieces.Count: > 0 } && before.Time?.Basis == model.Time?.Basis;
        bool hasSamePieces = keeps
            && before!.Pieces.Select(piece => piece.Id).SequenceEqual(model.Pieces.Select(piece => piece.Id));
        keeps &= model.IsOrdered
            ? !time.CanRegroup || (hasSamePieces && !time.Regroups)
            : hasSamePieces && !snapshot.Tasks.Restructure;
        Grouping grouping = keeps
            ? RegimeFinder.Keep(model, before!)
            : RegimeFinder.Find(
                model,
                before,
                [.. outcome.Strata.Values.SelectMany(part => part.Samples()).OrderBy(one => one.Record.Serial)
                    .Select(one => one.Record.Under(model.Scaling.Forms))],
                model.IsOrdered ? (new(time.Records), time.Records.Count == time.Offered) : null,
                snapshot.Options.Solver,
                budget);
        var roster = new ClusterRoster(model, before, outcome.Update.Changes, snapshot.Retired);
        model = roster.Apply(grouping);

        // A piece that returns must not bring back an id that has ended in a merge.
        RetiredPiece Remember(RetiredPiece piece)
        {
            int cluster = snapshot.Retired.FirstOrDefault(old => old.Id == piece.Id)?.Cluster
                ?? roster.ClusterBefore(piece.Id);
            bool merged = roster.Changes.Exists(
                change => change.Kind == ClusterChangeKind.Merged && change.Cluster == cluster);
            return piece with { Cluster = merged ? -1 : cluster };
        }

        return outcome with
        {
            Update = outcome.Update with { Model = model, Changes = roster.Changes },
            Retired = [.. outcome.Retired.Select(Remember)],
        };
    }

    /// <summary>The busiest piece never retires, so that there is always one to answer with.</summary>
    private bool IsIdle(StratumSnapshot stratum) =>
        snapshot.Options.Solver.Clusters is null
        && snapshot.RecordsSeen - stratum.LastSeen >= (snapshot.Options.RetireAfter ?? DefaultRetireAfter)
        && stratum.LastSeen < snapshot.Strata.Where(s => s.Piece != Reservoir.Unplaced).Max(s => s.LastSeen);

    private FeatureScaling ChooseScaling(FeatureScaling? old, FeatureForms forms)
    {
        if (old is not null && !snapshot.Tasks.Rescale)
        {
            return old;
        }

        FeatureScaling fresh = ScalingEstimate.From(
            [.. snapshot.Records.Select(record => (ReadOnlyMemory<double>)record.Under(forms))], forms);

        // While the reservoir holds the whole stream, the old scaling knows nothing that the fresh one does not.
        bool whole = snapshot.RecordsSeen <= LearnerOptions.DefaultWarmUpRecords && snapshot.Tasks.Challenge
            && !snapshot.Strata.Any(s => s.Carried);
        return old is null || whole ? fresh : Rescaling.Refresh(old, fresh);
    }

    /// <summary>The share of recent records that each part of the reservoir stands for.</summary>
    private Dictionary<int, double> Shares()
    {
        double total = ShareMemory + snapshot.Strata.Sum(s => s.Arrivals);
        return snapshot.Strata.ToDictionary(
            s => s.Piece,
            s =>
                (s.Arrivals + 1 + (ShareMemory * (snapshot.Model?.Pieces.FirstOrDefault(c => c.Id == s.Piece)?.Share
                    ?? 0))) / total);
    }

    private ReservoirPlan Plan()
    {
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
        return new ReservoirPlan(
            snapshot.Features.Count, cells / Math.Max(1.0, (double)newest.Count * snapshot.Features.Count));
    }
}
