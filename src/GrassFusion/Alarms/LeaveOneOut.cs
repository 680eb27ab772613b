using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Alarms;

/// <summary>
/// What a record's other values say of each of its features, in one piece and in standardised units. For an observed
/// value this is the leave-one-out prediction, which its leverage gives without a second projection. The residual is
/// the PRESS residual e / (1 − h), for a leverage h.
/// </summary>
internal sealed class LeaveOneOut(SubspaceModel model)
{
    private const double MostLeverage = 1 - 1e-6;

    private readonly double[] _covariance =
        new double[Packed.Size(model.Pieces.Select(piece => piece.Rank).DefaultIfEmpty().Max())];
    private readonly double[] _doubts = new double[model.Features.Count];

    public double[] Means { get; } = new double[model.Features.Count];

    public double[] Variances { get; } = new double[model.Features.Count];

    /// <summary>Each value's residual under the whole record, in noise deviations. NaN for a gap.</summary>
    public double[] Residuals { get; } = new double[model.Features.Count];

    /// <summary>Each value's distance from its prediction, in deviations of that. NaN for a gap.</summary>
    public double[] Scores { get; } = new double[model.Features.Count];

    /// <summary>The feature with the largest score, or -1 if the record has no value.</summary>
    public int Worst { get; private set; }

    /// <param name="block">Has the record projected on that piece.</param>
    /// <param name="index">The record's place in the block.</param>
    /// <param name="piece">The piece's place in the model.</param>
    public void Run(RecordBlock block, int index, int piece)
    {
        Subspace subspace = model.Pieces[piece].Subspace;
        Array.Fill(Residuals, double.NaN);
        if (block.Observed(index) > 0)
        {
            block.Residuals(piece, index, Residuals);
        }

        block.CopyCovariance(piece, index, _covariance);
        ReadOnlySpan<double> coefficients = block.Coefficients(piece, index);
        Array.Clear(_doubts);
        subspace.Offset.CopyTo(Means);
        for (int a = 0, p = 0; a < subspace.Rank; a++)
        {
            ReadOnlySpan<double> first = subspace.Loading(a);
            Vectors.AddScaled(first, coefficients[a], Means);
            for (int b = 0; b <= a; b++, p++)
            {
                ReadOnlySpan<double> second = subspace.Loading(b);
                double weight = (a == b ? 1 : 2) * _covariance[p];
                for (int j = 0; j < _doubts.Length; j++)
                {
                    _doubts[j] += weight * first[j] * second[j];
                }
            }
        }

        Worst = -1;
        for (int j = 0; j < _doubts.Length; j++)
        {
            double noise = subspace.Noise[j];
            (Variances[j], Scores[j]) = (noise + _doubts[j], Residuals[j]);
            if (!double.IsNaN(Residuals[j]))
            {
                double leverage = Math.Min(_doubts[j] / noise, MostLeverage);
                Means[j] -= Residuals[j] * Math.Sqrt(noise) * leverage / (1 - leverage);
                (Variances[j], Scores[j]) = (noise / (1 - leverage), Residuals[j] / Math.Sqrt(1 - leverage));
                Worst = Worst < 0 || Math.Abs(Scores[j]) > Math.Abs(Scores[Worst]) ? j : Worst;
            }
        }
    }
}
