using System.Diagnostics.CodeAnalysis;

namespace GrassFusion.Kinds;

/// <summary>The forms of all features, which map a record to the scale that a model sees. They never change.</summary>
internal sealed class FeatureForms
{
    private readonly FeatureForm[] _forms;
    private readonly double _signature;

    public FeatureForms(FeatureForm[] forms)
    {
        List<int> mapped = [], followed = [];
        for (int j = 0; j < forms.Length; j++)
        {
            if (forms[j] is { Transform: not null } or { Sentinels.Length: > 0 })
            {
                mapped.Add(j);
            }

            if (forms[j].Transform is CounterTransform or AngleTransform { IsSmooth: true })
            {
                followed.Add(j);
                _signature += Math.Sqrt(j + 2);
                HasCounters |= forms[j].Transform is CounterTransform;
            }
        }

        (_forms, Mapped, Followed) = (forms, [.. mapped], [.. followed]);
    }

    public int Count => _forms.Length;

    /// <summary>The features that mapping may change.</summary>
    public int[] Mapped { get; }

    /// <summary>Those of them whose image depends on the unit's last reading.</summary>
    public int[] Followed { get; }

    public bool IsIdentity => Mapped.Length == 0;

    public bool HasCounters { get; }

    public bool IsSettled => Array.TrueForAll(_forms, form => form.Evidence >= FeatureForm.Settled);

    public FeatureForm this[int feature] => _forms[feature];

    /// <summary>Features that are modelled as they are, and stay so.</summary>
    public static FeatureForms Plain(int features)
    {
        var forms = new FeatureForm[features];
        Array.Fill(forms, FeatureForm.Unknown with { Evidence = FeatureForm.Settled });
        return new(forms);
    }

    /// <summary>A unit's readings, started afresh if it has none of these features.</summary>
    public UnitReadings Open([NotNull] ref double[]? numbers)
    {
        int length = UnitReadings.Length(Followed.Length);
        if (numbers?.Length != length || new UnitReadings(numbers).Signature != _signature)
        {
            Array.Fill(numbers = new double[length], double.NaN);
            new UnitReadings(numbers).Signature = _signature;
        }

        return new(numbers);
    }

    /// <summary>Maps a record in place, and moves its unit's readings on.</summary>
    public void Map(Span<double> record, double time, UnitReadings readings)
    {
        double elapsed = double.NaN, forgotten;
        if (!readings.IsEmpty)
        {
            (elapsed, readings.MappedAt) = (time - readings.MappedAt, time);
        }

        int place = 0;
        foreach (int j in Mapped)
        {
            bool isFollowed = !readings.IsEmpty && place < Followed.Length && Followed[place] == j;
            forgotten = double.NaN;
            ref double last = ref isFollowed ? ref readings.Last(place++) : ref forgotten;
            double value = _forms[j].IsReading(record[j]) ? record[j] : double.NaN;
            switch (_forms[j].Transform)
            {
                case LogTransform log:
                    value = log.Map(value);
                    break;
                case AngleTransform angle:
                    value = angle.Map(value, last);
                    last = double.IsNaN(value) ? last : value;
                    break;
                case CounterTransform counter:
                    (value, last) = (counter.Map(value, last, elapsed), value);
                    break;
            }

            record[j] = double.IsFinite(value) ? value : double.NaN;
        }
    }

    /// <summary>A record out of its place in the stream, mapped. It is the same array if nothing changes.</summary>
    /// <param name="record">Its values.</param>
    /// <param name="steps">Holds its counters' steps, each in its feature's place; or is empty.</param>
    public double[] Map(double[] record, ReadOnlySpan<double> steps = default)
    {
        if (IsIdentity)
        {
            return record;
        }

        double[] mapped = [.. record];
        Map(mapped, double.NaN, default);
        foreach (int j in Followed)
        {
            mapped[j] = j < steps.Length && _forms[j].Transform is CounterTransform ? steps[j] : mapped[j];
        }

        return mapped;
    }

    /// <summary>The steps in a mapped record, with gaps for all else; or null without counters.</summary>
    public double[]? StepsOf(ReadOnlySpan<double> mapped)
    {
        if (!HasCounters)
        {
            return null;
        }

        double[] steps = new double[Followed[^1] + 1];
        for (int j = 0; j < steps.Length; j++)
        {
            steps[j] = _forms[j].Transform is CounterTransform ? mapped[j] : double.NaN;
        }

        return steps;
    }

    /// <summary>A mapped value in the user's units. A counter's stays a step.</summary>
    public double Unmap(int feature, double mapped) => _forms[feature].Transform switch
    {
        LogTransform log => log.Unmap(mapped),
        AngleTransform angle => angle.Unmap(mapped),
        _ => mapped,
    };
}
