using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <param name="Proxies">For each record a basis, rank × features, one vector a row.</param>
/// <param name="SquaredDistances">d_g² between every two proxies.</param>
/// <param name="Affinity">The distances as an affinity, in the way that suits the weighting.</param>
/// <param name="Trace">The objective at the start and after each step.</param>
/// <param name="StopReason">Why the solve ended.</param>
internal sealed record FusionResult(
    IReadOnlyList<Matrix> Proxies, Matrix SquaredDistances, Matrix Affinity, IReadOnlyList<double> Trace,
    FusionStopReason StopReason);
