using System.Runtime.CompilerServices;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.SelfExpression;

namespace GrassFusion.Partitioning;

/// <summary>
/// Writes each record's observed values as an elastic-net combination of the other records, fills its gaps from the
/// same
/// combination, and repeats with the filled records. Records mostly draw on their own subspace, even where the
/// subspaces
/// together fill the whole space. It needs neither the number of clusters nor a rank.
/// </summary>
internal sealed class SelfExpression
{
    // Records in one job. It is fixed, so that the work is the same on any number of threads.
    private const int BlockRecords = 48;

    private readonly MaskedRecords _records;
    private readonly Matrix _filled;
    private readonly Matrix _residuals;
    private readonly Matrix _coefficients;

    // The filled records at unit length as the round began, and the squares of their values.
    private readonly Matrix _atoms;
    private readonly Matrix _squares;

    private SelfExpression(MaskedRecords records)
    {
        _records = records;
        _filled = records.Directions.Clone();
        _residuals = _filled.Clone();
        _coefficients = new Matrix(_filled.Rows, _filled.Rows);
        _atoms = new Matrix(_filled.Rows, _filled.Columns);
        _squares = new Matrix(_filled.Rows, _filled.Columns);
    }

    /// <summary>How much each two records draw on each other: symmetric, not negative, with a zero diagonal.</summary>
    /// <param name="records">One record a row, NaN in the gaps.</param>
    /// <param name="threads">The result does not depend on it.</param>
    /// <param name="token">Cancels the work.</param>
    public static Matrix Affinity(Matrix records, int threads, CancellationToken token)
    {
        var workers = new Workers(threads, token);
        var expression = new SelfExpression(MaskedRecords.Of(records));
        for (int round = 0; round < Rounds; round++)
        {
            expression.TakeAtoms();
            workers.Run((records.Rows + BlockRecords - 1) / BlockRecords, expression.ExpressBlock);
        }

        return Symmetrise(expression._coefficients);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix Symmetrise(Matrix coefficients)
    {
        for (int i = 0; i < coefficients.Rows; i++)
        {
            Vectors.Normalise(coefficients.Row(i));
        }

        for (int i = 0; i < coefficients.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                coefficients[i, j] = coefficients[j, i] = Math.Abs(coefficients[i, j]) + Math.Abs(coefficients[j, i]);
            }
        }

        return coefficients;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeAtoms()
    {
        _filled.Data.CopyTo(_atoms.Data, 0);
        for (int i = 0; i < _atoms.Rows; i++)
        {
            Vectors.Normalise(_atoms.Row(i));
        }

        for (int cell = 0; cell < _atoms.Data.Length; cell++)
        {
            _squares.Data[cell] = _atoms.Data[cell] * _atoms.Data[cell];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExpressBlock(int block)
    {
        int first = block * BlockRecords, count = Math.Min(BlockRecords, _atoms.Rows - first);
        Matrix Against(Matrix rows, Matrix others)
        {
            var products = new Matrix(count, others.Rows);
            MatrixProducts.Accumulate(
                new Operand(rows.Data.AsSpan(first * rows.Columns), count, rows.Columns),
                Operand.Of(others).Transposed,
                products.Data);
            return products;
        }

        Matrix energies = Against(_records.Observed, _squares), pulls = Against(_residuals, _atoms);
        double[] scratch = new double[(WorkingSet + 1) * _atoms.Columns];
        for (int k = 0; k < count; k++)
        {
            Express(first + k, ChooseAtoms(first + k, energies.Row(k), pulls.Row(k)), energies.Row(k), scratch);
        }
    }

    /// <summary>
    /// The other records that pull hardest on this one's coefficients. Each is scaled by its energy on the features
    /// that
    /// this one observes, or those that happen to share many would win; adding the usual energy keeps those that share
    /// few from winning instead. The energies are replaced by these scales.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] ChooseAtoms(int record, Span<double> energies, Span<double> pulls)
    {
        double usual = Math.Max(Vectors.Sum(_records.Observed.Row(record)), 1) / Math.Max(_atoms.Columns, 1);
        Span<double> current = _coefficients.Row(record);
        for (int j = 0; j < pulls.Length; j++)
        {
            energies[j] = 1 / Math.Sqrt(energies[j] + usual);
            pulls[j] = Math.Abs((pulls[j] * energies[j]) + current[j]);
        }

        pulls[record] = -1;
        return Vectors.Largest(pulls, Math.Min(WorkingSet, pulls.Length - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Express(int record, int[] chosen, ReadOnlySpan<double> scales, Span<double> scratch)
    {
        Span<double> direction = _records.Directions.Row(record), observed = _records.Observed.Row(record),
            row = _coefficients.Row(record);
        int features = direction.Length;
        Span<double> masked = scratch[..(chosen.Length * features)], estimate = scratch[^features..],
            residual = _residuals.Row(record);
        Span<double> weights = stackalloc double[chosen.Length];
        double bestCosine = 0;
        for (int k = 0; k < chosen.Length; k++)
        {
            Span<double> atom = masked.Slice(k * features, features);
            Vectors.Multiply(_atoms.Row(chosen[k]), observed, atom);
            Vectors.Scale(atom, scales[chosen[k]]);
            bestCosine = double.MaxNative(bestCosine, Math.Abs(Vectors.Dot(atom, direction)));
            weights[k] = row[chosen[k]];
        }

        direction.CopyTo(residual);
        ElasticNet.Descend(masked, weights, residual, Lasso * bestCosine, Ridge * bestCosine, Sweeps);

        row.Clear();
        estimate.Clear();
        for (int k = 0; k < chosen.Length; k++)
        {
            row[chosen[k]] = weights[k];
            Vectors.AddScaled(_atoms.Row(chosen[k]), weights[k] * scales[chosen[k]], estimate);
        }

        Span<double> values = _filled.Row(record);
        for (int j = 0; j < features; j++)
        {
            values[j] = direction[j] + ((1 - observed[j]) * estimate[j]);
        }
    }
}
