using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>A subspace within a <see cref="Mixture"/>, and how each record relates to it.</summary>
internal sealed class Component(Subspace subspace, int records)
{
    public Subspace Subspace { get; set; } = subspace;

    /// <summary>
    /// The probability that each record belongs here. Exactly zero marks one too far away to be worth scoring every
    /// step.
    /// </summary>
    public double[] Membership { get; } = new double[records];

    /// <summary>Each record's log density, without the cluster's share.</summary>
    public double[] Scores { get; } = new double[records];

    public double[] Misfits { get; } = new double[records];

    public double Size => Vectors.Sum(Membership);
}
