using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.GatingFit;

namespace GrassFusion.TimeLearning;

/// <summary>
/// Trains a <see cref="GatingNetwork"/> on hidden cells. Tables of each source's errors give the gate its knowledge of
/// features and ages, so that only a dozen numbers are left to fit, by damped Gauss–Newton steps on the error of the
/// blend.
/// </summary>
internal sealed class GatingFit
{
    private const int Sources = GatingNetwork.Sources;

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

    private readonly ValidationCell[] _heldOut;
    private readonly Matrix[] _errors = new Matrix[Sources];
    private readonly Matrix[] _variances = new Matrix[Sources];

    private GatingFit(ValidationCell[] heldOut, int features)
    {
        _heldOut = heldOut;
        for (int source = 0; source < Sources; source++)
        {
            (_errors[source], _variances[source]) = ValidationTable.Of(heldOut, source, features);
        }
    }

    public static GatingNetwork From(ValidationCell[] heldOut, int features)
    {
        var fit = new GatingFit(heldOut, features);
        double[] gate = [.. Prior];
        for (int step = 0; step < Steps && heldOut.Length > 0; step++)
        {
            fit.Improve(gate);
        }

        GatingNetwork network = fit.Tabulate(gate, features);
        fit.Calibrate(network);
        return network;
    }

    /// <summary>The blend's mean absolute error, which a few empty records or spikes do not decide.</summary>
    /// <param name="network">The gate.</param>
    /// <param name="heldOut">The hidden cells.</param>
    /// <param name="bandShares">What each band counts for.</param>
    public static double Error(GatingNetwork network, ValidationCell[] heldOut, double[] bandShares)
    {
        double[] sums = new double[GatingNetwork.Bands], counts = new double[GatingNetwork.Bands];
        foreach (var (gap, truth) in heldOut)
        {
            sums[gap.Band] += Math.Abs(network.Weigh(gap).Mean(gap) - truth);
            counts[gap.Band]++;
        }

        return bandShares.Select((share, band) => share * sums[band] / Math.Max(counts[band], 1)).Sum();
    }

    /// <summary>What multiplies the gate's first number, and then each of one source's own four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Terms(in GapEstimates gap, int source, Span<double> terms)
    {
        terms[0] = -_errors[source][gap.Feature, gap.Band];
        terms[1] = _variances[source][gap.Feature, gap.Band] - GatingNetwork.LogVariance(gap[source].Variance);
        (terms[2], terms[3], terms[4]) =
            (-(source == 0 ? GatingNetwork.Disagreement(gap) : source == 1 ? GatingNetwork.LogActivity(gap) : 0),
                1, gap.Band);
    }

    /// <summary>The blend's error on a hidden cell, and its gradient in the gate's numbers.</summary>
    private double Miss(in ValidationCell hidden, double[] gate, Span<double> gradient)
    {
        const int Own = 4;
        Span<double> terms = stackalloc double[Sources * (Own + 1)], weights = stackalloc double[Sources];
        GapEstimates gap = hidden.Estimates;
        for (int source = 0; source < Sources; source++)
        {
            Span<double> own = terms.Slice(source * (Own + 1), Own + 1);
            Terms(gap, source, own);
            weights[source] = (gate[0] * own[0]) + Vectors.Dot(gate.AsSpan(1 + (Own * source), Own), own[1..]);
        }

        (weights[0], weights[1], weights[2]) = GatingNetwork.Softmax(gap, weights[0], weights[1], weights[2]);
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

        return mean - hidden.Truth;
    }

    private void Improve(double[] gate)
    {
        int count = Math.Min(_heldOut.Length, MostFitted), size = gate.Length;
        var gradients = new Matrix(count, size);
        double[] misses = new double[count];
        for (int i = 0; i < count; i++)
        {
            ref readonly ValidationCell hidden = ref _heldOut[(int)((long)i * _heldOut.Length / count)];
            misses[i] = Miss(hidden, gate, gradients.Row(i));
        }

        double squares = Vectors.Dot(misses, misses) + 1e-20, limit = HuberThreshold * Math.Sqrt(squares / count);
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

    private GatingNetwork Tabulate(double[] gate, int features)
    {
        GatingNetwork network = GatingNetwork.Neutral(features);
        for (int source = 0; source < Sources; source++)
        {
            ReadOnlySpan<double> own = gate.AsSpan(1 + (4 * source), 4);
            (network.Slopes[source], network.Slopes[Sources + source]) = (own[0], own[1]);
            for (int cell = 0; cell < features * GatingNetwork.Bands; cell++)
            {
                double error = _errors[source].Data[cell], variance = _variances[source].Data[cell];
                network.Logits.Data[(cell * Sources) + source] =
                    (own[0] * variance) - (gate[0] * error) + own[2] + (own[3] * (cell % GatingNetwork.Bands));
                network.Spreads.Data[(cell * Sources) + source] = Math.Pow(2, Math.Clamp(error - variance, -20, 40));
            }
        }

        return network;
    }

    /// <summary>
    /// Scales the sources' variances so that 1.96 deviations of the blend hold the cells that they should.
    /// </summary>
    private void Calibrate(GatingNetwork network)
    {
        const double Normal = 1.96 * 1.96;

        // Part of a blend's variance is its sources' disagreement, which no factor scales, so one pass falls short.
        for (int pass = 0; pass < 2; pass++)
        {
            List<double>[] ratios = [.. Covered.Select(_ => new List<double>())];
            foreach (var (gap, truth) in _heldOut)
            {
                Weights weights = network.Weigh(gap);
                double mean = weights.Mean(gap), variance = network.Variance(gap, weights);
                ratios[gap.Band].Add((mean - truth) * (mean - truth) / (Normal * (variance + 1e-30)));
            }

            double younger = 0;
            for (int band = 0; band < GatingNetwork.Bands; band++)
            {
                ratios[band].Sort();
                double cells = ValidationCell.IndependenceOf(band) * ratios[band].Count;
                double own =
                    cells == 0 ? 0 : Math.Log(
                        Math.Clamp(ratios[band][(int)(Covered[band] * ratios[band].Count)], 0.1, 100));
                younger += (own - younger) * cells / (cells + PriorCells);
                for (int feature = 0; feature < network.Spreads.Rows; feature++)
                {
                    Vectors.Scale(network.Spreads.Row(feature).Slice(band * Sources, Sources), Math.Exp(younger));
                }
            }
        }
    }
}
