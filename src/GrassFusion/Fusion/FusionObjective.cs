using GrassFusion.Geometry;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Fusion;

/// <summary>
/// F = Σᵢ d_c²(xᵢ, Uᵢ) + (λ/2) Σᵢⱼ n·wᵢⱼ d_g²(Uᵢ, Uⱼ). With uniform weights n·wᵢⱼ is 1, and F is the paper's.
/// </summary>
internal sealed class FusionObjective(MaskedRecords records, Coupling coupling, double lambda, Workers workers)
{
    /// <summary>λn: how hard the other proxies together pull on one, against its own record.</summary>
    public double Stiffness { get; } = lambda * records.Directions.Rows;

    public Coupling Coupling => coupling;

    public ChordalTerm Chordal(int record) => new(records.Directions.Row(record), records.Observed.Row(record));

    /// <summary>F. With <paramref name="withLogs"/> it also prepares the coupling's Logs at these proxies.</summary>
    public double Value(Matrix[] proxies, bool withLogs)
    {
        double[] chordal = new double[proxies.Length];
        workers.Run(proxies.Length, i => chordal[i] = Chordal(i).Value(proxies[i]));
        return Vectors.Sum(chordal) + (0.5 * Stiffness * coupling.Measure(proxies, withLogs));
    }

    /// <summary>The Riemannian gradient for symmetric weights, at the proxies last valued with Logs.</summary>
    public Matrix[] Gradient(Matrix[] proxies) => Map(proxies, i =>
    {
        Matrix gradient = Chordal(i).Gradient(proxies[i]);
        Vectors.AddScaled(coupling.MeanLog(i, proxies[i]).Data, -2 * Stiffness, gradient.Data);
        return gradient;
    });

    /// <summary>One new matrix for each proxy, made in parallel.</summary>
    public Matrix[] Map(Matrix[] proxies, Func<int, Matrix> make)
    {
        var result = new Matrix[proxies.Length];
        workers.Run(result.Length, i => result[i] = make(i));
        return result;
    }
}
