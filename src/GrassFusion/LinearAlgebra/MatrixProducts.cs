using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Dense products through one register-blocked kernel. No entry depends on the rows and columns around it.
/// </summary>
internal static class MatrixProducts
{
    // A tile of 4 rows by 3 vectors, with its operands, fills the 16 vector registers of AVX2.
    private const int TileRows = 4;
    private const int TileVectors = 3;

    // A packed panel of this depth stays in the first-level cache, and this many rows of it in the second.
    private const int PanelDepth = 192;
    private const int BlockRows = 192;

    private static int TileColumns => TileVectors * Vector<double>.Count;

    /// <summary>a · b.</summary>
    public static Matrix Multiply(Matrix a, Matrix b) => Product(Operand.Of(a), Operand.Of(b));

    /// <summary>a · bᵀ.</summary>
    public static Matrix MultiplyByTranspose(Matrix a, Matrix b) => Product(Operand.Of(a), Operand.Of(b).Transposed);

    /// <summary>aᵀ · b.</summary>
    public static Matrix TransposeAndMultiply(Matrix a, Matrix b) => Product(Operand.Of(a).Transposed, Operand.Of(b));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Transpose(Matrix a)
    {
        var result = new Matrix(a.Columns, a.Rows);
        for (int i = 0; i < a.Rows; i++)
        {
            Span<double> row = a.Row(i);
            for (int j = 0; j < row.Length; j++)
            {
                result[j, i] = row[j];
            }
        }

        return result;
    }

    /// <summary>destination += a · b, without allocating. The destination is row-major and has no padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(Operand a, Operand b, Span<double> destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, a.Columns);
        destination = destination[..(a.Rows * b.Columns)];
        double[] panel = ArrayPool<double>.Shared.Rent((PanelDepth + TileRows) * TileColumns);
        Span<double> edge = panel.AsSpan(PanelDepth * TileColumns, TileRows * TileColumns);
        for (int start = 0; start < a.Columns; start += PanelDepth)
        {
            int depth = Math.Min(PanelDepth, a.Columns - start);
            for (int top = 0; top < a.Rows; top += BlockRows)
            {
                for (int column = 0; column < b.Columns; column += TileColumns)
                {
                    int width = Math.Min(TileColumns, b.Columns - column);
                    Pack(b, start, depth, column, width, panel);
                    for (int row = top; row < Math.Min(top + BlockRows, a.Rows); row += TileRows)
                    {
                        int height = Math.Min(TileRows, a.Rows - row);
                        ref double left = ref Unsafe.AsRef(in a.Values[(row * a.RowStride) + (start * a.ColumnStride)]);
                        Span<double> corner = destination[((row * b.Columns) + column)..];
                        if (height == TileRows && width == TileColumns)
                        {
                            AddTile(
                                ref left,
                                a.RowStride,
                                a.ColumnStride,
                                height,
                                ref panel[0],
                                depth,
                                ref corner[0],
                                b.Columns);
                            continue;
                        }

                        edge.Clear();
                        AddTile(
                            ref left,
                            a.RowStride,
                            a.ColumnStride,
                            height,
                            ref panel[0],
                            depth,
                            ref edge[0],
                            TileColumns);
                        for (int i = 0; i < height; i++)
                        {
                            Vectors.AddScaled(edge.Slice(i * TileColumns, width), 1, corner[(i * b.Columns)..]);
                        }
                    }
                }
            }
        }

        ArrayPool<double>.Shared.Return(panel);
    }

    private static Matrix Product(Operand a, Operand b)
    {
        var result = new Matrix(a.Rows, b.Columns);
        Accumulate(a, b, result.Data);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(Operand b, int start, int depth, int column, int width, Span<double> panel)
    {
        // Lanes past the width are never read back, but stale values there could be slow denormals.
        if (width < TileColumns)
        {
            panel[..(depth * TileColumns)].Clear();
        }

        ref double corner = ref Unsafe.AsRef(in b.Values[(start * b.RowStride) + (column * b.ColumnStride)]);
        ref double target = ref panel[0];
        int lanes = Vector<double>.Count, rowStride = b.RowStride, j = 0;
        for (; b.ColumnStride == 1 && j + lanes <= width; j += lanes)
        {
            for (nint left = depth, from = j, to = j; left > 0; left--, from += rowStride, to += TileColumns)
            {
                Vector.LoadUnsafe(ref corner, (nuint)from).StoreUnsafe(ref target, (nuint)to);
            }
        }

        for (; j < width; j++)
        {
            for (nint left = depth, from = j * b.ColumnStride, to = j; left > 0;
                left--, from += rowStride, to += TileColumns)
            {
                Unsafe.Add(ref target, to) = Unsafe.Add(ref corner, from);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile(
        ref double a,
        int rowStride,
        nint step,
        int height,
        ref double panel,
        int depth,
        ref double tile,
        int tileStride)
    {
        // A short tile repeats its last row, so that nothing is read out of bounds.
        ref double a1 = ref Unsafe.Add(ref a, Math.Min(1, height - 1) * rowStride);
        ref double a2 = ref Unsafe.Add(ref a, Math.Min(2, height - 1) * rowStride);
        ref double a3 = ref Unsafe.Add(ref a, Math.Min(3, height - 1) * rowStride);
        ref Vector<double> b = ref Unsafe.As<double, Vector<double>>(ref panel);
        Vector<double> c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        Vector<double> c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        for (nint at = 0; depth > 0; depth--, at += step)
        {
            Vector<double> b0 = b, b1 = Unsafe.Add(ref b, 1), b2 = Unsafe.Add(ref b, 2);
            b = ref Unsafe.Add(ref b, TileVectors);
            var x = new Vector<double>(Unsafe.Add(ref a, at));
            c00 = LaneMath.MultiplyAdd(x, b0, c00);
            c01 = LaneMath.MultiplyAdd(x, b1, c01);
            c02 = LaneMath.MultiplyAdd(x, b2, c02);
            x = new Vector<double>(Unsafe.Add(ref a1, at));
            c10 = LaneMath.MultiplyAdd(x, b0, c10);
            c11 = LaneMath.MultiplyAdd(x, b1, c11);
            c12 = LaneMath.MultiplyAdd(x, b2, c12);
            x = new Vector<double>(Unsafe.Add(ref a2, at));
            c20 = LaneMath.MultiplyAdd(x, b0, c20);
            c21 = LaneMath.MultiplyAdd(x, b1, c21);
            c22 = LaneMath.MultiplyAdd(x, b2, c22);
            x = new Vector<double>(Unsafe.Add(ref a3, at));
            c30 = LaneMath.MultiplyAdd(x, b0, c30);
            c31 = LaneMath.MultiplyAdd(x, b1, c31);
            c32 = LaneMath.MultiplyAdd(x, b2, c32);
        }

        AddRow(ref tile, c00, c01, c02);
        AddRow(ref Unsafe.Add(ref tile, tileStride), c10, c11, c12);
        AddRow(ref Unsafe.Add(ref tile, 2 * tileStride), c20, c21, c22);
        AddRow(ref Unsafe.Add(ref tile, 3 * tileStride), c30, c31, c32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(ref double row, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        ref Vector<double> target = ref Unsafe.As<double, Vector<double>>(ref row);
        target += first;
        Unsafe.Add(ref target, 1) += second;
        Unsafe.Add(ref target, 2) += third;
    }
}
