using GrassFusion.Completion;
using GrassFusion.Kinds;
using GrassFusion.Solving;
using GrassFusion.TimeLearning;
using static GrassFusion.Tuning.KindTuning.FormFit;

namespace GrassFusion.KindLearning;

/// <summary>Learns the features' forms. One that rests on few values is learnt again when they have doubled.</summary>
/// <param name="features">Their names.</param>
/// <param name="sample">Records as they were given.</param>
/// <param name="history">Runs of such records, or none.</param>
/// <param name="options">May give some kinds.</param>
internal sealed class FormFit(
    IReadOnlyList<string> features, IReadOnlyList<double[]> sample, Recording history, SolverOptions options)
{
    private readonly ColumnReader _columns = TableSample.ColumnsOf(sample);
    private readonly double[] _column = new double[sample.Count + 1];

    /// <summary>Whole records, which only a feature with a possible sentinel needs.</summary>
    private double[][] Witnesses => field ??= Array.ConvertAll(
        Rows.Spread(Rows.All(sample.Count), Math.Clamp(MostWitnessCells / features.Count, 1, MostValues)),
        row => sample[row]);

    /// <summary>Returns <paramref name="before"/> itself if nothing was learnt.</summary>
    public FeatureForms Run(FeatureForms? before, Budget budget)
    {
        FeatureForm[] old = Array.ConvertAll(Rows.All(features.Count), j => before?[j] ?? FeatureForm.Unknown);
        var (columns, candidates) = (new double[]?[old.Length], new SentinelSearch.Candidate[old.Length][]);
        for (int j = 0; j < old.Length; j++)
        {
            bool isOverruled = Given(j) is { } kind && kind != old[j].Given;
            double[] values = isOverruled || old[j].Evidence < FeatureForm.Settled ? SortedValues(j) : [];
            columns[j] = isOverruled || values.Length > 2 * old[j].Evidence || values.Length >= FeatureForm.Settled
                ? values
                : null;
            candidates[j] = columns[j] is null ? [] : SentinelSearch.Candidates(values);
        }

        if (before is not null && Array.TrueForAll(columns, column => column is null))
        {
            return before;
        }

        FeatureForm[] logged = Array.ConvertAll(
            Rows.All(old.Length), j => columns[j] is { } values ? Learn(j, values, candidates, old[j]) : old[j]);
        FeatureForm[] plain = Array.ConvertAll(Rows.All(old.Length), j =>
            columns[j] is not null && logged[j].Transform is LogTransform
                ? logged[j] with { Transform = null }
                : logged[j]);
        bool keepsPlain = plain.SequenceEqual(logged) || !LogTrial.Pays(sample, plain, logged, options.Seed, budget);
        return new(keepsPlain ? plain : logged);
    }

    private FeatureKind? Given(int feature) =>
        options.Kinds?.TryGetValue(features[feature], out FeatureKind kind) == true ? kind : null;

    private double[] SortedValues(int feature)
    {
        int count = _columns(feature, _column);
        double[] kept = count <= MostValues
            ? _column[..count]
            : Array.ConvertAll(Rows.Spread(Rows.All(count), MostValues), i => _column[i]);
        Array.Sort(kept);
        return kept;
    }

    private FeatureForm Learn(int feature, double[] all, SentinelSearch.Candidate[][] candidates, FeatureForm old)
    {
        FeatureKind? given = Given(feature) ?? old.Given;
        double[] sentinels = candidates[feature] is [] ? [] : SentinelSearch.Confirm(Witnesses, feature, candidates);
        double[] sorted = sentinels is [] ? all : Array.FindAll(all, value => !sentinels.Contains(value));

        // Without times, a feature that only rises may be no more than the one that the table is sorted by.
        bool IsCounter() => options.FindsCounters && TransformFit.IsCounter(history, feature, sentinels)
            && !double.IsNaN(history.UsualStep());
        Transform? transform = given switch
        {
            FeatureKind.Counter => TransformFit.Counter(history, feature, sentinels),
            FeatureKind.Angle => TransformFit.Angle(sorted, history, feature),
            null when IsCounter() => TransformFit.Counter(history, feature, sentinels),
            null when TransformFit.IsAngle(sorted) => TransformFit.Angle(sorted, history, feature),
            null or FeatureKind.Positive => TransformFit.Log(sorted),
            _ => null,
        };
        return new(transform, sentinels, all.Length)
        {
            Given = given,
            IsLate = old.IsLate,
            Generation = old.Generation,
            IsConstant = sorted.Length >= FewestConstant && sorted[0] == sorted[^1],
            IsBinary = sorted is [0, .., 1] && SentinelSearch.CountDistinct(sorted) == 2,
        };
    }
}
