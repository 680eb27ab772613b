using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GrassFusion.Kernels;

/// <summary>
/// Scales a record and closes its gaps in one pass. Gaps are unpredictable, so nothing branches on them.
/// </summary>
internal static class Standardisation
{
    /// <summary>Standardised values are cut off here, so that their squares stay finite.</summary>
    public const double LargestValue = 1e15;

    private const int Lanes = 4;

    /// <summary>For each pattern of gaps in four values: the lanes of those observed, in order.</summary>
    private static readonly int[] ObservedLanes = Tabulate(parts: 1);

    /// <summary>The same, for the two halves of each double.</summary>
    private static readonly int[] ObservedHalves = Tabulate(parts: 2);

    /// <summary>
    /// Lists (x − centre)·factor, with its feature, wherever x is finite and the result is a number. Returns the
    /// length of the list, but both destinations need room for every feature.
    /// </summary>
    public static int ListCells(
        ReadOnlySpan<double> record, double[] centres, double[] factors, Span<int> features, Span<double> values)
    {
        int m = record.Length;
        ref double x = ref MemoryMarshal.GetReference(record),
            centre = ref MemoryMarshal.GetReference(centres.AsSpan(0, m)),
                factor = ref MemoryMarshal.GetReference(factors.AsSpan(0, m));
        ref double value = ref MemoryMarshal.GetReference(values[..m]);
        ref int feature = ref MemoryMarshal.GetReference(features[..m]);
        nuint j = 0, count = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            ref int lanes = ref MemoryMarshal.GetArrayDataReference(ObservedLanes),
                halves = ref MemoryMarshal.GetArrayDataReference(ObservedHalves);
            for (Vector128<int> first = default; j + Lanes <= (uint)m; j += Lanes, first += Vector128.Create(Lanes))
            {
                Vector256<double> scaled = (Vector256.LoadUnsafe(ref x, j) - Vector256.LoadUnsafe(ref centre, j))
                    * Vector256.LoadUnsafe(ref factor, j);
                if (Vector256.GreaterThan(Vector256.Abs(scaled), Vector256.Create(LargestValue))
                    .ExtractMostSignificantBits() != 0)
                {
                    // Huge and infinite values are rare, and left to the plain loop.
                    break;
                }

                nuint pattern = Vector256.Equals(scaled, scaled).ExtractMostSignificantBits();
                Vector256.Shuffle(scaled.AsInt32(), Vector256.LoadUnsafe(ref halves, pattern * 2 * Lanes)).AsDouble()
                    .StoreUnsafe(ref value, count);
                (first + Vector128.LoadUnsafe(ref lanes, pattern * Lanes)).StoreUnsafe(ref feature, count);
                count += (uint)BitOperations.PopCount(pattern);
            }
        }

        for (; j < (uint)m; j++)
        {
            // Adding x − x turns an infinity into a gap.
            double raw = Unsafe.Add(ref x, j);
            double scaled =
                Math.Clamp((raw - Unsafe.Add(ref centre, j)) * Unsafe.Add(ref factor, j), -LargestValue, LargestValue)
                    + (raw - raw);
            Unsafe.Add(ref feature, count) = (int)j;
            Unsafe.Add(ref value, count) = scaled;
            count += Unsafe.BitCast<bool, byte>(scaled <= LargestValue);
        }

        return (int)count;
    }

    private static int[] Tabulate(int parts)
    {
        int[] table = new int[(1 << Lanes) * Lanes * parts];
        for (int pattern = 0; pattern < 1 << Lanes; pattern++)
        {
            for (int part = 0, at = pattern * Lanes * parts; part < Lanes * parts; part++)
            {
                if (((pattern >> (part / parts)) & 1) == 1)
                {
                    table[at++] = part;
                }
            }
        }

        return table;
    }
}
