using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Tuning;
using static GrassFusion.Tuning.StreamTuning.OutcomeBuilder;

namespace GrassFusion.Streaming.Learning;

/// <summary>Turns a refinement's fit into the next model, the next reservoir, and the revisions of outliers.</summary>
internal sealed class OutcomeBuilder(
    LearnerSnapshot snapshot, FeatureScaling scaling, ReservoirPlan plan, PieceRoster roster)
{
    public RefinementOutcome Build(
        long version,
        WorkingSet set,
        Mixture mixture,
        int[] ids,
        Dictionary<int, Subspace> carried,
        RefinementWork work)
    {
        Dictionary<int, Subspace> subspaces = new(carried);
        for (int k = 0; k < ids.Length; k++)
        {
            Component component = mixture.Components[k];
            component.Subspace.Share = set.Entries.Select((entry, i) => entry.Weight * component.Membership[i]).Sum();
            subspaces.Add(ids[k], component.Subspace);
            WidenNoiseOfLateFeatures(set, component);
        }

        double total = subspaces.Values.Sum(subspace => subspace.Share + LeastShare);
        foreach (Subspace subspace in subspaces.Values)
        {
            subspace.Share = (subspace.Share + LeastShare) / total;
        }

        var model = new SubspaceModel(
            version, snapshot.Features, scaling, subspaces.Select(pair => new Piece(pair.Key, pair.Value, scaling)),
            mixture.Tail, OutlierThreshold(), roster.NextId);
        QueuedOutlier[] placed = PlacedOutliers(model);
        return new RefinementOutcome(
            new LearnerUpdate(
                model,
                roster.Changes,
                [.. placed.Where(o => o.Origin is not null).Select(o => new Revision(o.Origin!, o.Record.Values))]),
            roster.Retired,
            Strata(
                model, set, Array.ConvertAll(
                    mixture.Labels(), label => label == Mixture.Unplaced ? Reservoir.Unplaced : ids[label]), carried),
            snapshot.LastSerial,
            placed.Select(o => o.Record.Serial).ToHashSet(),
            snapshot.Tasks,
            work,
            snapshot.Time);
    }

    /// <summary>
    /// A piece that has hardly met a new feature must take any value of it, or it would never get to learn it.
    /// </summary>
    private void WidenNoiseOfLateFeatures(WorkingSet set, Component component)
    {
        Subspace subspace = component.Subspace;
        foreach (int j in Rows.Where(
            scaling.FeatureCount, j => scaling.Forms[j].Generation > 0 && scaling.IsModelled(j)))
        {
            double values = set.Entries.Select(
                (entry, i) => double.IsFinite(entry.Sample.Record.Values[j]) ? component.Membership[i] : 0).Sum();
            subspace.Noise[j] =
                values < 2 * (subspace.Rank + AlarmTuning.Spikes.SpareValues) ? WideNoise : subspace.Noise[j];
        }
    }

    /// <summary>
    /// Scores are standard normal for records that follow the model. The threshold moves up as far as the stream's own
    /// are not.
    /// </summary>
    private double OutlierThreshold() => snapshot.Scores.Count < FewestScores
        ? snapshot.Model?.OutlierThreshold ?? SubspaceModel.LeastOutlierThreshold
        : Math.Clamp(
            snapshot.Scores.Mean + (SubspaceModel.LeastOutlierThreshold * Math.Sqrt(snapshot.Scores.Variance)),
            SubspaceModel.LeastOutlierThreshold,
            HighestThreshold);

    private QueuedOutlier[] PlacedOutliers(SubspaceModel model)
    {
        // This also builds the model's tables here, and not on the thread that assigns.
        var assigner = new Assigner(model);
        var placement = new Placement[1];
        double[] filled = new double[model.Features.Count];
        assigner.Assign(filled, placement, filled, []);
        return Array.FindAll(snapshot.Outliers, outlier =>
        {
            assigner.Assign(outlier.Record.Under(scaling.Forms), placement, filled, []);
            return placement[0].Status == RecordStatus.Assigned;
        });
    }

    private Dictionary<int, Stratum> Strata(
        SubspaceModel model, WorkingSet set, int[] recordIds, Dictionary<int, Subspace> carried)
    {
        ILookup<int, Sample> members = set.Entries.Index()
            .ToLookup(entry => recordIds[entry.Index], entry => entry.Item.Sample);
        int[] quotas = plan.Quotas(
            model.Pieces,
            RefinementSearch.IsUnexplained(model.Pieces) && !snapshot.Tasks.Drifting,
            snapshot.Options.HalfLife);
        var unplaced = members[Reservoir.Unplaced].Concat(set.Blank.Select(entry => entry.Sample));
        Dictionary<int, Stratum> strata = new() { [Reservoir.Unplaced] = Fill(new Stratum(quotas[^1]), unplaced) };
        foreach ((Piece piece, int quota) in model.Pieces.Zip(quotas))
        {
            StratumSnapshot? old = snapshot.Strata.FirstOrDefault(s => s.Piece == piece.Id);
            bool isCarried = carried.ContainsKey(piece.Id);
            Sample[] samples = isCarried ? old?.Samples ?? [] : [.. members[piece.Id]];
            if (!isCarried)
            {
                plan.ProtectLastValues(samples, piece.Rank, quota, snapshot.Clock);
            }

            strata[piece.Id] = Fill(
                new Stratum(quota) { Carried = isCarried, LastSeen = old?.LastSeen ?? snapshot.RecordsSeen }, samples);
        }

        return strata;

        static Stratum Fill(Stratum stratum, IEnumerable<Sample> samples)
        {
            foreach (Sample sample in samples)
            {
                stratum.Offer(sample);
            }

            return stratum;
        }
    }
}
