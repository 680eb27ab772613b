using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// Vector arithmetic in forms that can be compiled ahead of time. Precompiled code runs the framework's estimates
/// one lane at a time, and leaves its logarithm to the JIT, which would double the time of a short run.
/// </summary>
internal static class LaneMath
{
    private const int MantissaBits = 52;
    private const long ExponentBias = 1023;
    private const long BitsOfOne = ExponentBias << MantissaBits;
    private const long BitsOfRootHalf = 0x3FE6A09E667F3BCD;

    /// <summary>
    /// The double whose last place is worth one, so that an integer can be written straight into its bits.
    /// </summary>
    private const double WholeNumbers = 1L << MantissaBits;

    private static bool CanFuse => Fma.IsSupported || AdvSimd.Arm64.IsSupported;

    /// <summary>x·y + addend, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MultiplyAdd(Vector<double> x, Vector<double> y, Vector<double> addend) =>
        CanFuse ? Vector.FusedMultiplyAdd(x, y, addend) : (x * y) + addend;

    /// <inheritdoc cref="MultiplyAdd(Vector{double}, Vector{double}, Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MultiplyAdd(Vector<float> x, Vector<float> y, Vector<float> addend) =>
        CanFuse ? Vector.FusedMultiplyAdd(x, y, addend) : (x * y) + addend;

    /// <summary>Raises x to the floor. NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AtLeast(Vector<double> x, Vector<double> floor) =>
        Vector.ConditionalSelect(Vector.LessThan(x, floor), floor, x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyLane(ReadOnlySpan<Vector<double>> source, int lane, Span<double> destination)
    {
        ref double first = ref Unsafe.As<Vector<double>, double>(ref MemoryMarshal.GetReference(source));
        destination = destination[..source.Length];
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = Unsafe.Add(ref first, (i * Vector<double>.Count) + lane);
        }
    }

    /// <summary>Lowers x to the ceiling. NaN stays NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AtMost(Vector<double> x, Vector<double> ceiling) =>
        Vector.ConditionalSelect(Vector.GreaterThan(x, ceiling), ceiling, x);

    /// <summary>
    /// The natural logarithm of a number that is not negative. Zero and subnormal numbers give about −709.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x = 2ᵉ·f, with f between √½ and √2.
        Vector<long> bits = Vector.AsVectorInt64(x),
            biased = (bits + new Vector<long>(BitsOfOne - BitsOfRootHalf)) >>> MantissaBits;
        Vector<double> f = Vector.AsVectorDouble(bits - (biased << MantissaBits) + new Vector<long>(BitsOfOne));
        Vector<double> e = (Vector.AsVectorDouble(biased) | new Vector<double>(WholeNumbers))
            - new Vector<double>(WholeNumbers + ExponentBias);

        // log f = 2(s + s³/3 + s⁵/5 + …). Since s² < 0.03, ten terms reach the last place; two chains halve the wait
        // for them.
        Vector<double> s = (f - Vector<double>.One) / (f + Vector<double>.One), s2 = s * s, s4 = s2 * s2;
        Vector<double> even = Term(Term(Term(Term(new(2.0 / 17), s4, 2.0 / 13), s4, 2.0 / 9), s4, 2.0 / 5), s4, 2);
        Vector<double> odd = Term(
            Term(Term(Term(new(2.0 / 19), s4, 2.0 / 15), s4, 2.0 / 11), s4, 2.0 / 7), s4, 2.0 / 3);
        const double LogOfTwo = 0.6931471805599453;
        Vector<double> logarithm = MultiplyAdd(s, MultiplyAdd(s2, odd, even), e * LogOfTwo);
        return Vector.ConditionalSelect(Vector.LessThan(x, new Vector<double>(double.PositiveInfinity)), logarithm, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Term(Vector<double> sum, Vector<double> power, double coefficient) =>
        MultiplyAdd(sum, power, new Vector<double>(coefficient));
}
