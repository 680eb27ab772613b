using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.GroupingTuning.Communities;

namespace GrassFusion.Partitioning;

/// <summary>Groups of records in the graph of their nearest neighbours, which start small and can be joined.</summary>
internal sealed class Communities
{
    private readonly NeighbourGraph _graph;
    private readonly int[] _labels;
    private readonly Dictionary<int, List<int>> _members;
    private readonly Matrix _between;
    private readonly double[] _degrees;
    private readonly double[] _along;
    private readonly double _total;

    /// <param name="records">One a row, with NaN in the gaps. They are changed in place.</param>
    /// <param name="count">The number of groups to start with, roughly.</param>
    /// <param name="random">For the principal components.</param>
    /// <param name="workers">The threads.</param>
    public Communities(Matrix records, int count, Random random, Workers workers)
    {
        _graph = new NeighbourGraph(WhitenedScores.Of(records, random), workers);
        _labels = ParisClustering.Partition(_graph, count);
        _members = [];
        (_between, _degrees) = (new Matrix(_labels.Max() + 1, _labels.Max() + 1), new double[_labels.Max() + 1]);
        for (int i = 0; i < _labels.Length; i++)
        {
            _members.TryAdd(_labels[i], []);
            _members[_labels[i]].Add(i);
            foreach (var (to, weight) in _graph.Links[i])
            {
                _between[_labels[i], _labels[to]] += weight;
                _degrees[_labels[i]] += weight;
            }
        }

        (_total, _along) = (Vectors.Sum(_degrees), new double[_labels.Length]);
    }

    public int Count => _members.Count;

    /// <summary>Each record's group, numbered from zero.</summary>
    public int[] Labels() => DisjointSets.Renumber(_labels);

    /// <summary>Joins groups until there are no more than this many.</summary>
    public Communities JoinTo(int count)
    {
        // With one more link for every pair, a few stray records do not keep a group to themselves.
        while (Count > count)
        {
            Join(Strongest((one, other) => Excess(one, other, _between[one, other] + OneLink)));
        }

        return this;
    }

    /// <summary>Joins the groups between which the graph is not clearly thin.</summary>
    public Communities JoinTouching()
    {
        var strengths = new Matrix(_degrees.Length, _degrees.Length);
        double Strength(int one, int other) => strengths[one, other] > 0 || _between[one, other] == 0
            ? strengths[one, other]
            : strengths[one, other] = strengths[other, one] =
                Math.Max(Excess(one, other, _between[one, other]) / Resolution, Interconnectivity(one, other));
        while (Count > 1 && Strongest(Strength) is { Strength: >= 1 } pair)
        {
            Join(pair);
            foreach (int group in _members.Keys)
            {
                strengths[pair.One, group] = strengths[group, pair.One] = 0;
            }
        }

        return this;
    }

    /// <summary>The resolution at which modularity would join two groups.</summary>
    private double Excess(int one, int other, double weight) => weight * _total / (_degrees[one] * _degrees[other]);

    private Pair Strongest(Func<int, int, double> strength)
    {
        Pair? best = null;
        foreach (int one in _members.Keys)
        {
            foreach (int other in _members.Keys)
            {
                if (one < other && strength(one, other) is var value && !(value <= best?.Strength))
                {
                    best = new(one, other, value);
                }
            }
        }

        return best!;
    }

    private void Join(Pair pair)
    {
        var (one, other, _) = pair;
        _members[other].ForEach(i => _labels[i] = one);
        _members[one].AddRange(_members[other]);
        _members.Remove(other);
        _degrees[one] += _degrees[other];
        foreach (int group in _members.Keys)
        {
            _between[one, group] = _between[group, one] += _between[group, other];
        }
    }

    /// <summary>
    /// The links between two groups over those across their own middles, as in Karypis and others' Chameleon (1999),
    /// and over the share that joins them. Modularity alone would cut even a Gaussian cloud of a few dimensions.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Interconnectivity(int one, int other)
    {
        (one, other) = _members[one].Count <= _members[other].Count ? (one, other) : (other, one);
        var (contact, ends) = (new double[_graph.Points.Columns], 0);
        foreach (int i in _members[one])
        {
            foreach (var (to, _) in _graph.Links[i])
            {
                if (_labels[to] == other)
                {
                    Vectors.AddScaled(_graph.Points.Row(i), 1, contact);
                    Vectors.AddScaled(_graph.Points.Row(to), 1, contact);
                    ends += 2;
                }
            }
        }

        Vectors.Scale(contact, 1.0 / ends);
        var (first, second) = (MiddleCut(one, contact), MiddleCut(other, contact));
        double thickness = (Math.Min(first / _degrees[one], second / _degrees[other]) - Thin) / (Thick - Thin);
        return _between[one, other] / Math.Sqrt(first * second) / (Interconnected * Math.Clamp(thickness, 1e-6, 1));
    }

    /// <summary>The links that cross a group's middle on the way to a point, and one more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double MiddleCut(int group, double[] point)
    {
        List<int> members = _members[group];
        double[] direction = [.. point], along = _along, sorted = new double[members.Count];
        foreach (int i in members)
        {
            Vectors.AddScaled(_graph.Points.Row(i), -1.0 / members.Count, direction);
        }

        for (int place = 0; place < sorted.Length; place++)
        {
            sorted[place] = along[members[place]] = Vectors.Dot(_graph.Points.Row(members[place]), direction);
        }

        Array.Sort(sorted);
        var (middle, cut) = (sorted[sorted.Length / 2], OneLink);
        foreach (int i in members)
        {
            foreach (var (to, weight) in along[i] >= middle ? _graph.Links[i] : [])
            {
                cut += _labels[to] == group && along[to] < middle ? weight : 0;
            }
        }

        return cut;
    }

    private sealed record Pair(int One, int Other, double Strength);
}
