using System.Numerics;
using System.Runtime.CompilerServices;
using GrassFusion.Kernels;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Completion;

/// <summary>
/// One cluster's affine subspace in standardised units: x = Wz + μ + noise, with a Gaussian posterior for each
/// feature's row of (W, μ). Matrices have a column for each feature, padded to whole vectors.
/// </summary>
internal sealed class Subspace
{
    /// <summary>
    /// The least noise variance. Below it, misfits would be lost in the rounding of the sums that they come from.
    /// </summary>
    public const double LeastNoise = 1e-10;

    public Subspace(int featureCount, int rank)
    {
        FeatureCount = featureCount;
        int width = PaddedWidth(featureCount);
        Loadings = new Matrix(rank + 1, width);
        Covariances = new Matrix(Packed.Size(rank + 1), width);
        Precisions = new double[rank + 1];
        Noise = new double[width];
        Array.Fill(Noise, 1);
        Array.Fill(Precisions, 1);
    }

    public int FeatureCount { get; }

    public int Rank => Loadings.Rows - 1;

    /// <summary>A row for each direction, strongest first, and then one for the offset.</summary>
    public Matrix Loadings { get; }

    /// <summary>A row for each <see cref="Packed"/> entry of the loadings' posterior covariance.</summary>
    public Matrix Covariances { get; }

    /// <summary>
    /// The prior precision of each row of loadings. It grows without bound for an unneeded direction.
    /// </summary>
    public double[] Precisions { get; }

    /// <summary>Each feature's noise variance.</summary>
    public double[] Noise { get; }

    /// <summary>The cluster's share of the records.</summary>
    public double Share { get; set; } = 1;

    /// <summary>
    /// What the parameters cost in evidence: the divergence of their posterior from their prior, in nats.
    /// </summary>
    public double Cost { get; set; }

    /// <summary>Whether all features are to share one noise variance.</summary>
    public bool EvenNoise { get; set; }

    /// <summary>The directions that explain more of a mean feature than the noise does.</summary>
    public int StrongRank
    {
        get
        {
            int strong = 0;
            for (int a = 0; a < Rank; a++)
            {
                strong += Power(a) > FeatureCount * MeanNoise ? 1 : 0;
            }

            return strong;
        }
    }

    public double MeanLogNoise => Noise.Take(FeatureCount).Average(Math.Log);

    public double MeanNoise => Vectors.Sum(Noise.AsSpan(0, FeatureCount)) / FeatureCount;

    /// <summary>The variance that the directions explain, for a mean feature.</summary>
    public double Signal => Vectors.Dot(Directions, Directions) / FeatureCount;

    public Span<double> Offset => Loading(Rank);

    private Span<double> Directions => Loadings.Data.AsSpan(0, Rank * Loadings.Columns);

    public static int PaddedWidth(int features) =>
        (features + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public Span<double> Loading(int direction) => Loadings.Row(direction)[..FeatureCount];

    /// <summary>The squared length of a row of loadings.</summary>
    public double Power(int direction) => Vectors.Dot(Loading(direction), Loading(direction));

    /// <summary>A direction's power over the doubt about it.</summary>
    public double Clarity(int direction) => Power(direction) / Vectors.Sum(Covariance(direction, direction));

    public Span<double> Covariance(int a, int b) => Covariances.Row(Packed.Index(a, b))[..FeatureCount];

    public Subspace Clone() => WithRank(Rank);

    /// <summary>A copy without its weakest directions, or with further ones that are zero.</summary>
    public Subspace WithRank(int rank)
    {
        var copy = new Subspace(FeatureCount, rank) { Share = Share, Cost = Cost, EvenNoise = EvenNoise };
        Noise.CopyTo(copy.Noise, 0);
        int kept = Math.Min(rank, Rank);
        for (int a = 0; a <= kept; a++)
        {
            (int from, int to) = a < kept ? (a, a) : (Rank, rank);
            Loading(from).CopyTo(copy.Loading(to));
            copy.Precisions[to] = Precisions[from];
            for (int b = 0; b <= a; b++)
            {
                Covariance(from, b < kept ? b : Rank).CopyTo(copy.Covariance(to, b < kept ? b : rank));
            }
        }

        return copy;
    }

    /// <summary>Scales the noise up to this mean, unless it is there already.</summary>
    public void RaiseNoiseTo(double meanNoise) =>
        Vectors.Scale(Noise.AsSpan(0, FeatureCount), Math.Max(1, meanNoise / MeanNoise));

    /// <summary>The value of one feature at the given coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Predict(int feature, ReadOnlySpan<double> coefficients)
    {
        double value = Loadings[Rank, feature];
        for (int a = 0; a < Rank; a++)
        {
            value += coefficients[a] * Loadings[a, feature];
        }

        return value;
    }

    /// <summary>Fills the table that a <see cref="Projector"/> reads.</summary>
    public void Tabulate(FeatureTable table)
    {
        int moments = Packed.Size(Rank + 1);
        table.Reset(FeatureCount, moments + 1, Rank + 1);
        Span<double> weights = table.Squares;
        FeatureTable.FeatureColumn logNoise = table.Constant(moments);
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = 1 / Noise[j];
            logNoise[j] = j > 0 && Noise[j] == Noise[j - 1] ? logNoise[j - 1] : Math.Log(Noise[j]);
        }

        for (int a = 0; a <= Rank; a++)
        {
            ReadOnlySpan<double> first = Loading(a);
            FeatureTable.FeatureColumn linear = table.Linear(a);
            for (int j = 0; j < first.Length; j++)
            {
                linear[j] = first[j] * weights[j];
            }

            for (int b = 0; b <= a; b++)
            {
                ReadOnlySpan<double> second = Loading(b), covariance = Covariance(a, b);
                FeatureTable.FeatureColumn constant = table.Constant(Packed.Index(a, b));
                for (int j = 0; j < first.Length; j++)
                {
                    constant[j] = ((first[j] * second[j]) + covariance[j]) * weights[j];
                }
            }
        }
    }
}
