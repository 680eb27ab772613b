using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Alarms;

/// <summary>Measures records against a model whose noise is widened by a baseline's tolerances.</summary>
internal sealed class TolerantFit
{
    private readonly FeatureLimits[] _limits;
    private readonly RecordBlock _block;
    private readonly double[] _unrounded;

    public TolerantFit(SubspaceModel model, FeatureLimits[] limits)
    {
        Piece Widen(Piece piece)
        {
            Subspace subspace = piece.Subspace.Clone();
            Vectors.AddScaled(
                Array.ConvertAll(limits, feature => feature.Tolerance), 1, subspace.Noise.AsSpan(0, limits.Length));
            return new Piece(piece.Id, subspace, model.Scaling);
        }

        Model = new(
            model.Version,
            model.Features,
            model.Scaling,
            model.Pieces.Select(Widen),
            model.Tail,
            model.OutlierThreshold,
            model.NextPieceId);
        _unrounded = new double[limits.Length];
        (_limits, _block, Residuals, Values) =
            (limits, new(Model), new double[limits.Length], new double[limits.Length]);
    }

    public SubspaceModel Model { get; }

    /// <summary>The last record's, in noise deviations. NaN for a gap.</summary>
    public double[] Residuals { get; }

    /// <summary>
    /// The last record, standardised. A rounded value is NaN, since its steps and repeats say nothing.
    /// </summary>
    public double[] Values { get; }

    /// <summary>The place of the last record's piece.</summary>
    public int Piece { get; private set; }

    /// <summary>Zero is on every grid, and so says nothing of rounding.</summary>
    public static bool IsOnGrid(double value, double grid) =>
        value != 0 && Math.Abs((value / grid) - Math.Round(value / grid)) < 1e-6;

    /// <summary>The misfit for each value of a mapped record, or NaN if it has none.</summary>
    public double Measure(ReadOnlySpan<double> record)
    {
        _block.Project(Unround(record), 1);
        Array.Fill(Residuals, double.NaN);
        if (_block.Observed(0) == 0)
        {
            return double.NaN;
        }

        _block.Residuals(Piece = _block.Likeliest(0), 0, Residuals);
        for (int j = 0; j < Values.Length; j++)
        {
            double value = Math.Clamp((record[j] - Model.Scaling.Centres[j]) / Model.Scaling.Scales[j], -1e15, 1e15);
            Values[j] = IsRounded(j, record[j]) ? double.NaN : value;
        }

        return _block.Misfit(Piece, 0) / _block.Observed(0);
    }

    private bool IsRounded(int feature, double value) =>
        _limits[feature].Grid > 0 && IsOnGrid(value, _limits[feature].Grid);

    /// <summary>
    /// An export with fewer digits is no fault. A rounded value moves toward what the others say, by up to half a step.
    /// </summary>
    private ReadOnlySpan<double> Unround(ReadOnlySpan<double> record)
    {
        bool isRounded = false;
        for (int j = 0; j < record.Length; j++)
        {
            bool isOnGrid = IsRounded(j, record[j]);
            (_unrounded[j], isRounded) = (isOnGrid ? double.NaN : record[j], isRounded | isOnGrid);
        }

        if (!isRounded)
        {
            return record;
        }

        _block.Project(_unrounded, 1);
        var (piece, scaling) = (_block.Likeliest(0), Model.Scaling);
        for (int j = 0; j < record.Length; j++)
        {
            if (double.IsNaN(_unrounded[j]) && double.IsFinite(record[j]))
            {
                double expected = Model.Pieces[piece].Subspace.Predict(j, _block.Coefficients(piece, 0));
                double miss = scaling.Centres[j] + (scaling.Scales[j] * expected) - record[j];
                _unrounded[j] = record[j] + Math.Clamp(miss, -_limits[j].Grid / 2, _limits[j].Grid / 2);
            }
        }

        return _unrounded;
    }
}
