using GrassFusion.Cli.Report.Findings;
using GrassFusion.Inspection;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Report.Collecting;

/// <summary>Follows clusters from model to model.</summary>
internal sealed class ClusterHistory
{
    /// <summary>More rows than this cannot be read at a glance.</summary>
    private const int MostShown = 48;

    /// <summary>Beside the live ones. The smallest are forgotten first.</summary>
    private const int MostEnded = 32;

    private readonly Dictionary<int, ClusterTrack> _tracks = [];

    public SubspaceModel? Model { get; private set; }

    /// <summary>Notes which clusters came and went. Why they did is a guess until <see cref="Explain"/> says.</summary>
    /// <param name="model">The model that answers from now on.</param>
    /// <param name="timeline">The records so far.</param>
    public void Follow(SubspaceModel model, Timeline timeline)
    {
        EndAllBut(model.Clusters, timeline.Records);
        foreach (Cluster cluster in model.Clusters)
        {
            if (!_tracks.TryGetValue(cluster.Id, out ClusterTrack? track))
            {
                _tracks[cluster.Id] = track = new ClusterTrack(cluster);
                track.Note(Model is null ? ClusterEvent.First : ClusterEvent.Born, timeline.Records);
            }
            else if (!track.IsLive)
            {
                track.Note(ClusterEvent.Returned, timeline.Records);
            }

            track.Follow(cluster, timeline.Current);
        }

        foreach (var (id, _) in _tracks.Where(pair => !pair.Value.IsLive).OrderByDescending(pair => pair.Value.Records)
            .Skip(MostEnded).ToArray())
        {
            _tracks.Remove(id);
        }

        Model = model;
    }

    /// <summary>Takes the learner's word for a change that has been followed.</summary>
    public void Explain(ClusterChange change) => _tracks.GetValueOrDefault(change.Cluster)?.Explain(change);

    /// <summary>
    /// A service may have answered with a model that came and went between two looks, so an id can be unknown.
    /// </summary>
    public void Count(int cluster, int period) => _tracks.GetValueOrDefault(cluster)?.Count(period);

    public void JoinPeriods()
    {
        foreach (ClusterTrack track in _tracks.Values)
        {
            track.JoinPeriods();
        }
    }

    /// <summary>The clusters to show, live ones before ended ones, and large ones first.</summary>
    public ClusterView[] View(int periods) =>
        [.. _tracks.Values.Where(track => track.IsLive || track.Records > 0).OrderByDescending(
            track => (track.IsLive, track.Records)).Take(MostShown).Select(track => track.View(periods))];

    private void EndAllBut(IEnumerable<Cluster> staying, long records)
    {
        if (Model?.Clusters.ExceptBy(staying.Select(cluster => cluster.Id), cluster => cluster.Id).ToArray()
            is not [_, ..] leaving)
        {
            return;
        }

        var inspector = new ModelInspector(Model);
        foreach (Cluster cluster in leaving)
        {
            _tracks[cluster.Id].LastMarks = inspector.MarksOf(cluster);
            _tracks[cluster.Id].Note(ClusterEvent.Ended, records);
        }
    }
}
