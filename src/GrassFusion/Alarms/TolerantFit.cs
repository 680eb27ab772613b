using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Alarms;

/// <summary>Measures records against a model whose noise is widened by a baseline's tolerances.</summary>
internal sealed class TolerantFit
{
    private readonly FeatureLimits[] _limits;
    private readonly RecordBlock _block;

    public TolerantFit(SubspaceModel model, FeatureLimits[] limits)
    {
        Piece Widen(Piece piece)
        {
            Subspace subspace = piece.Subspace.Clone();
            Vectors.AddScaled(Array.ConvertAll(limits, feature => feature.Tolerance), 1, subspace.Noise.AsSpan(0, limits.Length));
            return new Piece(piece.Id, subspace, model.Scaling);
        }

        Model = new(model.Version, model.Features, model.Scaling, model.Pieces.Select(Widen), model.Tail, model.OutlierThreshold, model.NextPieceId);
        (_limits, _block, Residuals, Values) = (limits, new(Model), new double[limits.Length], new double[limits.Length]);
    }

    public SubspaceModel Model { get; }

    /// <summary>The last record's, in noise deviations. NaN for a gap.</summary>
    public double[] Residuals { get; }

    /// <summary>The last record, standardised.</summary>
    public double[] Values { get; }

    /// <summary>The place of the last record's piece.</summary>
    public int Piece { get; private set; }

    public static bool IsOnGrid(double value, double grid) => Math.Abs((value / grid) - Math.Round(value / grid)) < 1e-6;

    /// <summary>The misfit for each value of a mapped record, or NaN if it has none.</summary>
    public double Measure(ReadOnlySpan<double> record)
    {
        _block.Project(record, 1);
        Array.Fill(Residuals, double.NaN);
        if (_block.Observed(0) == 0)
        {
            return double.NaN;
        }

        _block.Residuals(Piece = _block.Likeliest(0), 0, Residuals);
        var (misfit, scaling) = (_block.Misfit(Piece, 0), Model.Scaling);
        for (int j = 0; j < Values.Length; j++)
        {
            Values[j] = Math.Clamp((record[j] - scaling.Centres[j]) / scaling.Scales[j], -1e15, 1e15);
            if (_limits[j].Grid > 0 && !double.IsNaN(Residuals[j]) && IsOnGrid(record[j], _limits[j].Grid))
            {
                // An export with fewer digits is no fault: the value is known only to half a step of them.
                double slack = _limits[j].Grid / (2 * scaling.Scales[j] * Math.Sqrt(Model.Pieces[Piece].Subspace.Noise[j]));
                double left = Math.CopySign(Math.Max(Math.Abs(Residuals[j]) - slack, 0), Residuals[j]);
                (misfit, Residuals[j]) = (misfit - (Residuals[j] * Residuals[j]) + (left * left), left);
            }
        }

        return Math.Max(misfit, 0) / _block.Observed(0);
    }
}
