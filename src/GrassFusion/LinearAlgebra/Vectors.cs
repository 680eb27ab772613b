using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrassFusion.LinearAlgebra;

/// <summary>
/// The few span kernels that the decompositions live on. TensorPrimitives has them too, but its generic code runs
/// unoptimised until it is hot, and a solve is over by then. Those that loading a model needs are inlined instead of
/// being optimised at their first call, which would keep them from being precompiled.
/// </summary>
internal static class Vectors
{
    /// <summary>Whether any value lies beyond its limits. A NaN does not.</summary>
    public static bool AnyOutside(ReadOnlySpan<double> values, ReadOnlySpan<double> least, ReadOnlySpan<double> most)
    {
        bool outside = false;
        for (int i = 0; i < values.Length; i++)
        {
            outside |= (values[i] < least[i]) | (values[i] > most[i]);
        }

        return outside;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        y = y[..x.Length];
        ref double left = ref MemoryMarshal.GetReference(x);
        ref double right = ref MemoryMarshal.GetReference(y);
        Vector<double> even = default, odd = default;
        int width = Vector<double>.Count, i = 0;
        for (; i + (2 * width) <= x.Length; i += 2 * width)
        {
            even = LaneMath.MultiplyAdd(Load(ref left, i), Load(ref right, i), even);
            odd = LaneMath.MultiplyAdd(Load(ref left, i + width), Load(ref right, i + width), odd);
        }

        double sum = Vector.Sum(even + odd);
        for (; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>destination += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> x, double factor, Span<double> destination)
    {
        destination = destination[..x.Length];
        ref double source = ref MemoryMarshal.GetReference(x);
        ref double target = ref MemoryMarshal.GetReference(destination);
        var factors = new Vector<double>(factor);
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            LaneMath.MultiplyAdd(Load(ref source, i), factors, Load(ref target, i)).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < x.Length; i++)
        {
            destination[i] += factor * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> x, double factor)
    {
        ref double target = ref MemoryMarshal.GetReference(x);
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            (Load(ref target, i) * factor).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < x.Length; i++)
        {
            x[i] *= factor;
        }
    }

    /// <summary>destination = x · y, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(x[i..]) * new Vector<double>(y[i..])).CopyTo(destination[i..]);
        }

        for (; i < x.Length; i++)
        {
            destination[i] = x[i] * y[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
        {
            sum += value;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double LargestMagnitude(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double value in x)
        {
            if (Math.Abs(value) > largest)
            {
                largest = Math.Abs(value);
            }
        }

        return largest;
    }

    /// <summary>Scales x to unit length, unless it is zero, and returns the length it had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Normalise(Span<double> x)
    {
        double length = Math.Sqrt(Dot(x, x));
        if (length > 0)
        {
            Scale(x, 1 / length);
        }

        return length;
    }

    /// <summary>
    /// The positions of the <paramref name="count"/> largest values, largest first; ties go to the earlier one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Largest(ReadOnlySpan<double> x, int count)
    {
        int[] best = new int[Math.Clamp(count, 0, x.Length)];
        for (int i = 0; i < x.Length && best.Length > 0; i++)
        {
            // Once the list is full, most values are below its last, and are passed over a vector at a time.
            for (var least = new Vector<double>(x[best[^1]]);
                i >= best.Length && i + Vector<double>.Count < x.Length
                && !Vector.GreaterThanAny(new Vector<double>(x[i..]), least);)
            {
                i += Vector<double>.Count;
            }

            int place = Math.Min(i, best.Length);
            for (; place > 0 && x[i] > x[best[place - 1]]; place--)
            {
                if (place < best.Length)
                {
                    best[place] = best[place - 1];
                }
            }

            if (place < best.Length)
            {
                best[place] = i;
            }
        }

        return best;
    }

    /// <summary>An unchecked load: the caller has tested the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ref double start, int offset) => Vector.LoadUnsafe(ref start, (nuint)offset);
}
