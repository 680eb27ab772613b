using GrassFusion.Completion;
using GrassFusion.Kinds;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;

namespace GrassFusion.Models;

/// <summary>
/// Gives a model further features, of which it knows nothing yet. Its other answers stay as they were.
/// </summary>
internal static class Widening
{
    /// <summary>The next version of a model.</summary>
    /// <param name="model">The model.</param>
    /// <param name="features">Its features, and then the new ones.</param>
    public static SubspaceModel Of(SubspaceModel model, IReadOnlyList<string> features)
    {
        FeatureForm late = FeatureForm.Unknown with { IsLate = true, Generation = 1 };
        return Under(model, features, j => j < model.Features.Count ? model.Scaling.Forms[j] : late);
    }

    /// <summary>The next version of a model, which knows nothing of these features any more.</summary>
    public static SubspaceModel Without(SubspaceModel model, Suspects replaced)
    {
        FeatureForm Afresh(FeatureForm old) =>
            FeatureForm.Unknown with { Given = old.Given, IsLate = old.IsLate, Generation = old.Generation + 1 };
        return Under(
            model, model.Features, j => replaced.Contains(j) ? Afresh(model.Scaling.Forms[j]) : model.Scaling.Forms[j]);
    }

    /// <summary>The next version of a model, with other features and no clusters. Only its ids go on.</summary>
    public static SubspaceModel Blank(SubspaceModel model, IReadOnlyList<string> features)
    {
        FeatureScaling scaling = ScalingEstimate.From(
            [], new FeatureForms(Pad([], features.Count, FeatureForm.Unknown)));
        var tail = new Tail(Tail.Lightest, features.Count);
        return new SubspaceModel(
            model.Version + 1, features, scaling, [], tail, SubspaceModel.LeastOutlierThreshold, model.NextPieceId)
            .With([], [], model.NextClusterId);
    }

    public static Subspace Of(Subspace subspace, int features)
    {
        var wide = new Subspace(features, subspace.Rank)
        {
            Share = subspace.Share,
            Cost = subspace.Cost,
            EvenNoise = subspace.EvenNoise,
        };
        subspace.Precisions.CopyTo(wide.Precisions, 0);
        Pad(subspace.Noise[..subspace.FeatureCount], features, subspace.MeanNoise).CopyTo(wide.Noise, 0);
        CopyKnownFeatures(subspace.Loadings, wide.Loadings);
        CopyKnownFeatures(subspace.Covariances, wide.Covariances);
        return wide;

        void CopyKnownFeatures(Matrix from, Matrix to)
        {
            for (int row = 0; row < from.Rows; row++)
            {
                from.Row(row)[..subspace.FeatureCount].CopyTo(to.Row(row));
            }
        }
    }

    public static T[] Pad<T>(T[] values, int length, T filler) =>
        [.. values, .. Enumerable.Repeat(filler, length - values.Length)];

    private static SubspaceModel Under(
        SubspaceModel model, IReadOnlyList<string> features, Func<int, FeatureForm> formOf)
    {
        int count = features.Count;
        FeatureScaling scaling = model.Scaling.Under(new(Array.ConvertAll(Rows.All(count), j => formOf(j))));
        var pieces = model.Pieces.ToDictionary(
            piece => piece, piece => new Piece(piece.Id, Of(piece.Subspace, count), scaling));
        Cluster[] clusters = [.. model.Clusters.Select(
            one => new Cluster(one.Id, one.Share, [.. one.Pieces.Select(piece => pieces[piece])]))];
        var tail = new Tail(model.Tail.Freedom, count);
        return new SubspaceModel(
            model.Version + 1, features, scaling, pieces.Values, tail, model.OutlierThreshold, model.NextPieceId)
            .With(clusters, model.Owners, model.NextClusterId)
            .With(model.Time is null ? null : Of(model.Time, count));
    }

    private static TimeModel Of(TimeModel time, int features)
    {
        Matrix MoreRows(Matrix matrix, double filler) =>
            new(features, matrix.Columns, Pad(matrix.Data, features * matrix.Columns, filler));
        Correlogram Correlations(Correlogram old) =>
            new(Pad(old.Means, features, 0), Pad(old.Variances, features, 1), MoreRows(old.Correlations, 0));
        GatingNetwork Weights(GatingNetwork old) => new(MoreRows(old.Logits, 0), old.Slopes, MoreRows(old.Spreads, 1));
        MotionModel Motion(MotionModel old) => old with
        {
            Embedding = old.Embedding with
            {
                Components = MatrixProducts.Transpose(MoreRows(MatrixProducts.Transpose(old.Embedding.Components), 0)),
            },
        };

        return time with
        {
            Baseline = null,
            Scales = Pad(time.Scales, features, FeatureScale.Unused),
            Values = Correlations(time.Values),
            Residuals = Correlations(time.Residuals),
            Filtering = Weights(time.Filtering),
            Smoothing = Weights(time.Smoothing),
            Regimes = time.Regimes.Motion is { } motion ? time.Regimes with { Motion = Motion(motion) } : time.Regimes,
        };
    }
}
