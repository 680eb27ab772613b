using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Trains a <see cref="Blend"/> on hidden cells. Tables of each source's errors give the gate its knowledge of features
/// and ages, so that only a dozen numbers are left to fit, by damped Gauss–Newton steps on the error of the blend.
/// </summary>
internal sealed class BlendFit
{
    private const int Sources = Blend.Sources, Steps = 6, MostFitted = 4000;

    /// <summary>The pull toward <see cref="Prior"/>, against the squared error as a share of the prior's.</summary>
    private const double Penalty = 0.02;

    /// <summary>An error counts squared up to this many times the usual one, and linearly beyond.</summary>
    private const double Huber = 5;

    /// <summary>
    /// The power of a source's mean squared error, and then for each source: the power of its variance beside its usual
    /// one, of its warning, its logit and that logit's rise by band. Errors are correlated, so the best source must
    /// lead by more than its precision; and a feature at rest is best left at its neighbours.
    /// </summary>
    private static readonly double[] Prior = [2.5, 0.1, 2, -1, 0, 0, 0.7, -2, 0, 0.3, 0, 0, 0];

    /// <summary>
    /// The share of hidden cells that error bars are set to hold. Long gaps are few, and later ones less alike.
    /// </summary>
    private static readonly double[] Covered = [0.955, 0.96, 0.97, 0.975];

    private readonly Trial[] _trials;
    private readonly Matrix[] _errors = new Matrix[Sources];
    private readonly Matrix[] _variances = new Matrix[Sources];

    private BlendFit(Trial[] trials, int features)
    {
        _trials = trials;
        for (int source = 0; source < Sources; source++)
        {
            (_errors[source], _variances[source]) = TrialTable.Of(trials, source, features);
        }
    }

    public static Blend From(Trial[] trials, int features)
    {
        var fit = new BlendFit(trials, features);
        double[] gate = [.. Prior];
        for (int step = 0; step < Steps && trials.Length > 0; step++)
        {
            fit.Improve(gate);
        }

        Blend blend = fit.Tabulate(gate, features);
        fit.Calibrate(blend);
        return blend;
    }

    /// <summary>The blend's mean absolute error, which a few empty records or spikes do not decide.</summary>
    /// <param name="blend">The blend.</param>
    /// <param name="trials">The hidden cells.</param>
    /// <param name="bandShares">What each band counts for.</param>
    public static double Error(Blend blend, Trial[] trials, double[] bandShares)
    {
        double[] sums = new double[Blend.Bands], counts = new double[Blend.Bands];
        foreach (var (gap, truth) in trials)
        {
            sums[gap.Band] += Math.Abs(blend.Weigh(gap).Mean(gap) - truth);
            counts[gap.Band]++;
        }

        return bandShares.Select((share, band) => share * sums[band] / Math.Max(counts[band], 1)).Sum();
    }

    /// <summary>What multiplies the gate's first number, and then each of one source's own four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Terms(in GapEstimates gap, int source, Span<double> terms)
    {
        terms[0] = -_errors[source][gap.Feature, gap.Band];
        terms[1] = _variances[source][gap.Feature, gap.Band] - Blend.LogVariance(gap[source].Variance);
        (terms[2], terms[3], terms[4]) =
            (-(source == 0 ? Blend.Dissent(gap) : source == 1 ? Blend.Unrest(gap) : 0), 1, gap.Band);
    }

    /// <summary>The blend's error on a trial, and its gradient in the gate's numbers.</summary>
    private double Miss(in Trial trial, double[] gate, Span<double> gradient)
    {
        const int Own = 4;
        Span<double> terms = stackalloc double[Sources * (Own + 1)], weights = stackalloc double[Sources];
        GapEstimates gap = trial.Estimates;
        for (int source = 0; source < Sources; source++)
        {
            Span<double> own = terms.Slice(source * (Own + 1), Own + 1);
            Terms(gap, source, own);
            weights[source] = (gate[0] * own[0]) + Vectors.Dot(gate.AsSpan(1 + (Own * source), Own), own[1..]);
        }

        (weights[0], weights[1], weights[2]) = Blend.Softmax(gap, weights[0], weights[1], weights[2]);
        double mean = (weights[0] * gap[0].Mean) + (weights[1] * gap[1].Mean) + (weights[2] * gap[2].Mean);
        gradient[0] = 0;
        for (int source = 0; source < Sources; source++)
        {
            double pull = Math.Log(2) * weights[source] * (gap[source].Mean - mean);
            gradient[0] += pull * terms[source * (Own + 1)];
            for (int i = 1; i <= Own; i++)
            {
                gradient[(Own * source) + i] = pull * terms[(source * (Own + 1)) + i];
            }
        }

        return mean - trial.Truth;
    }

    private void Improve(double[] gate)
    {
        const double LongestStep = 0.5;
        int count = Math.Min(_trials.Length, MostFitted), size = gate.Length;
        var gradients = new Matrix(count, size);
        double[] misses = new double[count];
        for (int i = 0; i < count; i++)
        {
            ref readonly Trial trial = ref _trials[(int)((long)i * _trials.Length / count)];
            double weight = Math.Pow(trial.Independence, 0.25);
            misses[i] = weight * Miss(trial, gate, gradients.Row(i));
            Vectors.Scale(gradients.Row(i), weight);
        }

        double squares = Vectors.Dot(misses, misses) + 1e-20, limit = Huber * Math.Sqrt(squares / count);
        for (int i = 0; i < count; i++)
        {
            double weight = Math.Sqrt(Math.Min(1, limit / Math.Abs(misses[i])) / squares);
            misses[i] *= weight;
            Vectors.Scale(gradients.Row(i), weight);
        }

        Matrix normal = MatrixProducts.TransposeAndMultiply(gradients, gradients);
        Matrix slope = MatrixProducts.Multiply(new Matrix(1, count, misses), gradients);
        double penalty = Penalty * Math.Max(1, 1000.0 / count);
        for (int i = 0; i < size; i++)
        {
            normal[i, i] += 2 * penalty;
            slope[0, i] += penalty * (gate[i] - Prior[i]);
        }

        double[] step = MatrixProducts.Multiply(slope, Ldl.Inverse(normal)).Data;
        Vectors.AddScaled(step, -Math.Min(1, LongestStep / Vectors.LargestMagnitude(step)), gate);
    }

    private Blend Tabulate(double[] gate, int features)
    {
        Blend blend = Blend.Neutral(features);
        for (int source = 0; source < Sources; source++)
        {
            ReadOnlySpan<double> own = gate.AsSpan(1 + (4 * source), 4);
            (blend.Slopes[source], blend.Slopes[Sources + source]) = (own[0], own[1]);
            for (int cell = 0; cell < features * Blend.Bands; cell++)
            {
                double error = _errors[source].Data[cell], variance = _variances[source].Data[cell];
                blend.Logits.Data[(cell * Sources) + source] =
                    (own[0] * variance) - (gate[0] * error) + own[2] + (own[3] * (cell % Blend.Bands));
                blend.Spreads.Data[(cell * Sources) + source] = Math.Pow(2, Math.Clamp(error - variance, -20, 40));
            }
        }

        return blend;
    }

    /// <summary>
    /// Scales the sources' variances so that 1.96 deviations of the blend hold the cells that they should.
    /// </summary>
    private void Calibrate(Blend blend)
    {
        const double Normal = 1.96 * 1.96, PriorCells = 50;

        // Part of a blend's variance is its sources' disagreement, which no factor scales, so one pass falls short.
        for (int pass = 0; pass < 2; pass++)
        {
            List<double>[] ratios = [.. Covered.Select(_ => new List<double>())];
            foreach (var (gap, truth) in _trials)
            {
                Weights weights = blend.Weigh(gap);
                double mean = weights.Mean(gap), variance = blend.Variance(gap, weights);
                ratios[gap.Band].Add((mean - truth) * (mean - truth) / (Normal * (variance + 1e-30)));
            }

            double younger = 0;
            for (int band = 0; band < Blend.Bands; band++)
            {
                ratios[band].Sort();
                double cells = Trial.IndependenceOf(band) * ratios[band].Count;
                double own =
                    cells == 0 ? 0 : Math.Log(
                        Math.Clamp(ratios[band][(int)(Covered[band] * ratios[band].Count)], 0.1, 100));
                younger += (own - younger) * cells / (cells + PriorCells);
                for (int feature = 0; feature < blend.Spreads.Rows; feature++)
                {
                    Vectors.Scale(blend.Spreads.Row(feature).Slice(band * Sources, Sources), Math.Exp(younger));
                }
            }
        }
    }
}
