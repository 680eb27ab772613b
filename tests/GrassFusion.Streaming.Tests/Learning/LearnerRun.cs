using GrassFusion.Assignment;
using GrassFusion.Streaming.Learning;

namespace GrassFusion.Streaming.Tests.Learning;

/// <summary>Drives a learner as a replay does, and keeps what it announced.</summary>
internal sealed class LearnerRun(IReadOnlyList<string> features, LearnerOptions options = null)
{
    private Assigner _assigner;

    public Learner Learner { get; } = new(
        features, (options ?? new()) with { Solver = (options?.Solver ?? new()) with { Threads = 1 } });

    public List<ClusterChange> Changes { get; } = [];

    public List<Revision> Revisions { get; } = [];

    public int[] Ids => [.. Learner.Model.Clusters.Select(cluster => cluster.Id)];

    /// <summary>Learns the first model, whose births are not kept among the changes.</summary>
    public LearnerRun WarmUp(IEnumerable<double[]> records)
    {
        foreach (var record in records)
        {
            Learner.ObserveWarmUp(record);
        }

        Refine();
        Changes.Clear();
        return this;
    }

    public void Adopt(SubspaceModel model)
    {
        Learner.Adopt(model);
        _assigner = new Assigner(model);
    }

    public void Widen(string feature)
    {
        Learner.Widen([.. Learner.Features, feature]);
        _assigner = new Assigner(Learner.Model);
    }

    public (Placement Placement, double[] Filled) Answer(double[] record)
    {
        var (placement, filled) = (new Placement[1], new double[record.Length]);
        _assigner.Assign(record, placement, filled, []);
        return (placement[0], filled);
    }

    public Placement[] Feed(int count, Func<int, double[]> record) =>
        [.. Enumerable.Range(0, count).Select(index => Feed(record(index)))];

    private Placement Feed(double[] record)
    {
        var placement = Answer(record).Placement;
        Learner.Observe(record, placement, BitConverter.GetBytes(Learner.RecordsSeen));
        if (Learner.RecordsSeen % RefinementSchedule.CheckInterval == 0 && Learner.IsRefinementDue)
        {
            Refine();
        }

        return placement;
    }

    private void Refine()
    {
        var update = Learner.Complete(Learner.BeginRefinement().Run(default));
        _assigner = new Assigner(update.Model);
        Changes.AddRange(update.Changes);
        Revisions.AddRange(update.Revisions);
    }
}
