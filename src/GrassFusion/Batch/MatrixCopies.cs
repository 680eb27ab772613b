using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Batch;

/// <summary>Copies between the callers' matrices and our own.</summary>
internal static class MatrixCopies
{
    public static Matrix OfRecords(Matrix<double> records)
    {
        ArgumentNullException.ThrowIfNull(records);
        return OfRecords(new Matrix(records.RowCount, records.ColumnCount, records.ToRowMajorArray()));
    }

    public static Matrix OfRecords(double[,] records)
    {
        ArgumentNullException.ThrowIfNull(records);
        var (copy, cell) = (new Matrix(records.GetLength(0), records.GetLength(1)), 0);
        foreach (double value in records)
        {
            copy.Data[cell++] = value;
        }

        return OfRecords(copy);
    }

    public static Matrix<double> ToMathNet(Matrix matrix) =>
        CreateMatrix.Dense(matrix.Rows, matrix.Columns, (row, column) => matrix[row, column]);

    private static Matrix OfRecords(Matrix records)
    {
        if (records.Data.Length == 0)
        {
            throw new ArgumentException(
                $"The table is empty: it has {records.Rows} rows and {records.Columns} columns.", nameof(records));
        }

        foreach (ref double value in records.Data.AsSpan())
        {
            value = double.IsFinite(value) ? value : double.NaN;
        }

        return records;
    }
}
