namespace GrassFusion.Kinds;

/// <summary>
/// One unit's last readings of its counters and angles. Mapping runs ahead of unmapping, so each has its own part.
/// </summary>
/// <param name="numbers">The storage, of <see cref="Length"/> numbers; or empty, for a record without a past.</param>
internal readonly ref struct UnitReadings(Span<double> numbers)
{
    private const int Header = 3, PerFeature = 3;

    private readonly Span<double> _numbers = numbers;

    public bool IsEmpty => _numbers.IsEmpty;

    /// <summary>Tells which features it is about.</summary>
    public ref double Signature => ref _numbers[0];

    public ref double MappedAt => ref _numbers[1];

    public ref double UnmappedAt => ref _numbers[2];

    public static int Length(int features) => Header + (PerFeature * features);

    /// <summary>A counter's value in the record last mapped, or an angle's last mapped value.</summary>
    public ref double Last(int place) => ref _numbers[Header + (PerFeature * place)];

    /// <summary>A counter's total, read or filled, in the record last unmapped.</summary>
    public ref double Total(int place) => ref _numbers[Header + (PerFeature * place) + 1];

    public ref double TotalVariance(int place) => ref _numbers[Header + (PerFeature * place) + 2];
}
