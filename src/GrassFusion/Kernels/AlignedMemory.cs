using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GrassFusion.Kernels;

/// <summary>Zeroed memory that starts on a cache line, so that no vector load straddles two.</summary>
internal readonly struct AlignedMemory
{
    private const int CacheLineBytes = 64;

    private readonly double[] _storage;
    private readonly int _start;

    public AlignedMemory(int doubles)
    {
        // Pinned, or the collector would move it off the line.
        _storage = GC.AllocateArray<double>(checked(doubles + (CacheLineBytes / sizeof(double))), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_storage, 0) & (CacheLineBytes - 1)) / sizeof(double);
        Length = doubles;
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _storage.AsSpan(_start, Length);
    }
}
