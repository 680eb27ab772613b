namespace GrassFusion.Kalman;

/// <summary>
/// Lets filter states trade arrays as their gaps come and go. If each kept its largest, a fleet would take three times
/// the memory, and if each allocated anew it would leave the collector as much again.
/// </summary>
internal sealed class FilterArrayPool
{
    /// <summary>At most this many numbers lie spare.</summary>
    private const int MostSpare = 1 << 18;

    private readonly Stack<double[]>?[] _bySize = new Stack<double[]>?[64];
    private int _spare;

    /// <summary>An array of at least that length and at most half as long again, in place of this one.</summary>
    public double[] Exchange(double[] array, int length)
    {
        var (size, room) = SizeOf(length);
        if (array.Length == room)
        {
            return array;
        }

        if (SizeOf(array.Length) is var old && old.Room == array.Length && _spare + array.Length <= MostSpare)
        {
            (_bySize[old.Size] ??= new()).Push(array);
            _spare += array.Length;
        }

        if (_bySize[size] is not { } spare || !spare.TryPop(out double[]? found))
        {
            return new double[room];
        }

        _spare -= room;
        return found;
    }

    /// <summary>Lengths are rounded up to 4, 6, 8, 12, 16, 24 and so on.</summary>
    private static (int Size, int Room) SizeOf(int length)
    {
        int octave = int.Log2(Math.Max(length, 4) - 1), half = 3 << (octave - 1);
        return length <= half && octave > 1 ? (2 * octave, half) : ((2 * octave) + 1, 2 << octave);
    }
}
