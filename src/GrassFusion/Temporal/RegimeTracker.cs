using GrassFusion.Assignment;
using static GrassFusion.Tuning.RegimeTuning.RegimeTracker;

namespace GrassFusion.Temporal;

/// <summary>What a unit remembers of its regime.</summary>
internal sealed class RegimePast
{
    /// <summary>The model to whose clusters the scores belong.</summary>
    public long Version { get; set; }

    /// <summary>The id of its last cluster, which outlives that model.</summary>
    public int Cluster { get; set; } = Placement.NoCluster;

    /// <summary>For each cluster, how far the best path that ends there is behind the best of all.</summary>
    public float[] Scores { get; set; } = [];

    /// <summary>The <see cref="Embedding.Version"/> of <see cref="Embedded"/>, or zero.</summary>
    public long Embedding { get; set; }

    public double[] Embedded { get; set; } = [];

    public RegimePast Clone() => new()
    {
        Version = Version,
        Cluster = Cluster,
        Scores = [.. Scores],
        Embedding = Embedding,
        Embedded = [.. Embedded],
    };
}

/// <summary>
/// The Viterbi recursion over a unit's records, so that labels do not flicker and a real switch still shows.
/// </summary>
internal sealed class RegimeTracker(SubspaceModel model)
{
    private readonly RegimeModel _regimes = model.Time!.Regimes;
    private readonly FeatureScale[] _scales = model.Time.Scales;
    private readonly double[] _standardised = new double[model.Features.Count];
    private readonly double[] _scores = new double[model.Clusters.Count];

    /// <summary>The probability of the cluster that was last chosen.</summary>
    public double Confidence { get; private set; }

    /// <summary>Whether the past has any say in a record's cluster.</summary>
    public static bool IsNeeded(SubspaceModel model) => model.Clusters.Count > 1 && model.Time!.Regimes.SwitchCost > 0;

    /// <summary>Takes a filled record, and gives it the cluster at which the best path ends.</summary>
    /// <param name="table">Holds the record.</param>
    /// <param name="index">Its place.</param>
    /// <param name="past">Its unit's.</param>
    /// <param name="steps">Since the unit's last record.</param>
    /// <param name="hasHindsight">Whether <see cref="Revise"/> will follow.</param>
    public void Advance(AnswerTable table, int index, RegimePast past, double steps, bool hasHindsight)
    {
        double cost = SwitchCost(steps) * (_regimes.Motion is null || hasHindsight ? 1 : OnlineCostShare);
        if (past.Version != model.Version || past.Scores.Length != _scores.Length)
        {
            int last = model.PlaceOf(past.Cluster);
            past.Version = model.Version;
            past.Scores = past.Scores.Length == _scores.Length ? past.Scores : new float[_scores.Length];
            for (int k = 0; k < _scores.Length; k++)
            {
                past.Scores[k] = last < 0 || k == last ? 0 : float.MinValue;
            }
        }

        for (int k = 0; k < _scores.Length; k++)
        {
            _scores[k] = Math.Max(past.Scores[k], -cost);
        }

        ref Placement placement = ref table.Placements[index];
        if (_regimes.Motion is not { } motion || !AddMotion(motion, table.FilledRecord(index), past, steps))
        {
            AddPieces(placement);
        }

        int best = Choose(_scores, ref placement);
        past.Cluster = model.Clusters[best].Id;
        for (int k = 0; k < _scores.Length; k++)
        {
            past.Scores[k] = (float)(_scores[k] - _scores[best]);
        }
    }

    /// <summary>The backward step: the record's cluster, given the next one's. Returns its place.</summary>
    /// <param name="scores">The unit's scores after this record.</param>
    /// <param name="next">The place of the next record's cluster, or -1.</param>
    /// <param name="steps">To the next record.</param>
    /// <param name="placement">The record's.</param>
    public int Revise(ReadOnlySpan<float> scores, int next, double steps, ref Placement placement)
    {
        double cost = next < 0 ? 0 : SwitchCost(steps);
        for (int k = 0; k < _scores.Length; k++)
        {
            _scores[k] = scores[k] - (k == next ? 0 : cost);
        }

        return Choose(_scores, ref placement);
    }

    /// <summary>The more steps have passed, the likelier it is that one of them was a switch.</summary>
    private double SwitchCost(double steps) => steps <= 1 ? _regimes.SwitchCost
        : _regimes.Motion is { } motion ? _regimes.SwitchCost * Math.Max(0, 1 - (steps / motion.Embedding.Window))
        : Math.Max(0, _regimes.SwitchCost - Math.Log(steps));

    private int Choose(ReadOnlySpan<double> scores, ref Placement placement)
    {
        const double OutOfReach = 16;
        int best = 0;
        for (int k = 1; k < scores.Length; k++)
        {
            best = scores[k] > scores[best] ? k : best;
        }

        double odds = 0;
        for (int k = 0; k < scores.Length; k++)
        {
            odds += k == best || scores[k] < scores[best] - OutOfReach ? 0 : Math.Exp(scores[k] - scores[best]);
        }

        Confidence = 1 / (1 + odds);
        placement = placement.HasCluster
            ? placement with { Cluster = model.Clusters[best].Id, Confidence = Confidence }
            : placement;
        return best;
    }

    private void AddPieces(Placement placement)
    {
        if (placement.HasCluster)
        {
            double doubt = Math.Max(1 - placement.Confidence, _regimes.LeastDoubt);
            _scores[model.PlaceOf(placement.Cluster)] += Math.Max(Math.Log(placement.Confidence / doubt), 0.01);
        }
    }

    /// <summary>False for a unit's first record, which has no motion yet.</summary>
    private bool AddMotion(MotionModel motion, ReadOnlySpan<double> filled, RegimePast past, double steps)
    {
        Embedding embedding = motion.Embedding;
        for (int j = 0; j < filled.Length; j++)
        {
            double value = _scales[j].Standardise(filled[j]);
            _standardised[j] = double.IsNaN(value) ? 0 : Math.Clamp(value, _scales[j].Least, _scales[j].Most);
        }

        bool isFirst = past.Embedding != embedding.Version || past.Embedded.Length != embedding.Size
            || steps > embedding.Window;
        past.Embedding = embedding.Version;
        past.Embedded = past.Embedded.Length == embedding.Size ? past.Embedded : new double[embedding.Size];
        embedding.Advance(_standardised, isFirst, past.Embedded);
        for (int k = 0; k < _scores.Length && !isFirst; k++)
        {
            _scores[k] += motion.Laws[k].LogDensity(past.Embedded);
        }

        return !isFirst;
    }
}
