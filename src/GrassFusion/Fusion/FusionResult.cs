using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>Why a GrassFusion solve ended.</summary>
internal enum StopReason
{
    /// <summary>It took all the steps it was allowed.</summary>
    StepLimit,

    /// <summary>The objective had stopped changing.</summary>
    Plateau,

    /// <summary>No step along the gradient lowered the objective.</summary>
    NoDescent,
}

/// <param name="Proxies">For each record a basis, rank × features, one vector a row.</param>
/// <param name="SquaredDistances">d_g² between every two proxies.</param>
/// <param name="Affinity">The distances as an affinity, in the way that suits the weighting.</param>
/// <param name="Trace">The objective at the start and after each step.</param>
/// <param name="StopReason">Why the solve ended.</param>
internal sealed record FusionResult(
    IReadOnlyList<Matrix> Proxies, Matrix SquaredDistances, Matrix Affinity, IReadOnlyList<double> Trace,
    StopReason StopReason);
