using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.RegimeTuning.WindowRegimes;

namespace GrassFusion.Regimes;

/// <summary>
/// The regimes of a recording at one length of window. The fused proxies are cut into too many groups, and two are then
/// joined if their windows look alike, or if the stream passes from one to the other as smoothly as it moves within
/// them.
/// </summary>
internal sealed class WindowRegimes
{
    private readonly int[] _centres;
    private readonly Matrix _distances;
    private readonly Dictionary<int, double> _contrasts = [];

    /// <param name="series">The embedded recording.</param>
    /// <param name="count">The number of regimes, if it is given.</param>
    public WindowRegimes(EmbeddedSeries series, int? count = null)
    {
        (Series, Labels) = (series, new int[series.Points.Rows]);
        _centres = series.Centres(series.Window / 2, series.Window / 4, MostWindows);
        _distances = WindowProxies.SquaredDistances(series, _centres);
        int groups = Math.Min(Math.Max(FirstGroups, count ?? 0), _centres.Length / WindowsForGroup);
        if (groups < 2)
        {
            return;
        }

        Labels = Spread(Agglomeration.Ward(WindowProxies.Fuse(_distances), groups));

        // Most recordings of one regime end here, before the cost of setting boundaries.
        int[] first = Labels;
        JoinAlike(SurelyAlike, count);
        Labels = Count == 1 ? Labels : Segmentation.Refine(series, Segmentation.Refine(series, first));
        for (int round = 0, before = Count; round < 2 && Count > 1; round++, before = Count)
        {
            JoinAlike(Alike, count);
            JoinSmooth(count);
            Labels = Count < before ? Segmentation.Refine(series, Labels) : Labels;
        }
    }

    public EmbeddedSeries Series { get; }

    /// <summary>Each point's regime, numbered from zero.</summary>
    public int[] Labels { get; private set; }

    public int Count => Labels.DefaultIfEmpty().Max() + 1;

    /// <summary>
    /// For choosing among lengths of window: how well the proxies separate, times the share of their variance that the
    /// regimes explain. By the first alone, short windows win by setting one rare pose against all the rest.
    /// </summary>
    public double Merit()
    {
        int[] labels = Array.ConvertAll(_centres, centre => Labels[centre]);
        return Count == 1 ? 0 : Agglomeration.Silhouette(_distances, labels)
            * Agglomeration.Explained(_distances, labels);
    }

    /// <summary>Gives each point the label of the nearest window.</summary>
    private int[] Spread(int[] windowLabels)
    {
        int[] labels = new int[Series.Points.Rows];
        for (int point = 0, window = 0; point < labels.Length; point++)
        {
            window += window + 1 < _centres.Length && _centres[window + 1] - point < point - _centres[window] ? 1 : 0;
            labels[point] = windowLabels[window];
        }

        return DisjointSets.Renumber(labels);
    }

    private void Join(int one, int other) =>
        Labels = DisjointSets.Renumber(Labels.Select(label => label == other ? one : label));

    /// <summary>Whether the label stays the same for this share of a window on both sides of a point.</summary>
    private bool IsInside(int point, double share)
    {
        int margin = (int)(share * Series.Window), start = Math.Max(point - margin, 0);
        return !Labels.AsSpan(start..Math.Min(point + margin, Labels.Length)).ContainsAnyExcept(Labels[point]);
    }

    private void JoinAlike(double least, int? count)
    {
        int[] Windows(int regime) =>
            Rows.Where(_centres.Length, i => Labels[_centres[i]] == regime
                && IsInside(_centres[i], Margin)) is [_, ..] inside ? inside
            : Rows.Where(_centres.Length, i => Labels[_centres[i]] == regime) is [_, ..] any ? any
            : [Rows.All(_centres.Length).MinBy(i => Math.Abs(_centres[i] - Array.IndexOf(Labels, regime)))];

        while (Count > (count ?? 1))
        {
            var (one, other, separation) = Agglomeration.Closest(
                _distances, Array.ConvertAll(Rows.All(Count), Windows));
            if (separation > least && count is null)
            {
                return;
            }

            Join(one, other);
        }
    }

    /// <summary>The distance between the windows that meet at a point.</summary>
    private double Contrast(int point, int start, int end) => _contrasts.TryGetValue(point, out double known) ? known
        : _contrasts[point] = 1e-3 + WindowProxies.Distance(
            WindowProxies.Of(Series.Points, Math.Max(point - Series.Window, start), point),
            WindowProxies.Of(Series.Points, point, Math.Min(point + Series.Window, end)));

    private void JoinSmooth(int? count)
    {
        int[] places = Series.Centres(Series.Window, Series.Window / 2, Places);
        while (count is null && Count > 1 && places.Length > 0)
        {
            int[] inside = Array.FindAll(places, place => IsInside(place, 0.5));
            double[] all = [.. (inside.Length > PriorPlaces ? inside : places)
                .Select(place => Math.Log(Contrast(place, 0, Labels.Length))).Order()];
            double Usual(int one, int other)
            {
                int[] own = Array.FindAll(inside, place => Labels[place] == one || Labels[place] == other);
                return Math.Exp(
                    (own.Sum(place => Math.Log(Contrast(place, 0, Labels.Length)))
                        + (PriorPlaces * all[all.Length / 2]))
                        / (own.Length + PriorPlaces));
            }

            var links = Series.Boundaries(Labels)
                .Where(at => 2 * Math.Min(at.Point - at.Start, at.End - at.Point) >= Series.Window)
                .GroupBy(
                    at =>
                        (One: Math.Min(Labels[at.Point - 1], Labels[at.Point]),
                            Other: Math.Max(Labels[at.Point - 1], Labels[at.Point])))
                .Select(between =>
                    (Pair: between.Key, Ratio: between.Take(BoundariesForPair).Average(at =>
                        Contrast(at.Point, at.Start, at.End))
                    / Usual(between.Key.One, between.Key.Other)))
                .DefaultIfEmpty((Pair: default, Ratio: double.MaxValue))
                .ToList();
            var (pair, ratio) = links.MinBy(between => between.Ratio);
            bool isProven = links.Exists(between => between.Ratio > Decisive)
                || Series.Boundaries(Labels).Count() >= Recurring * Count;
            if (ratio > Abrupt && isProven)
            {
                return;
            }

            Join(pair.One, pair.Other);
        }
    }
}
