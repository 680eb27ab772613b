using System.Runtime.InteropServices;
using GrassFusion.Kernels;

namespace GrassFusion.Kalman;

/// <summary>
/// What a filter knows of one series: its last records, and the joint doubt about those of their cells that were
/// not observed. A fleet has one for each unit, so it is kept small.
/// </summary>
internal sealed class FilterState(int size, int lags)
{
    private float[] _values = new float[(lags + 1) * size];

    /// <summary>The precision, and then the cells, four to an entry.</summary>
    private double[] _doubt = [];
    private int _uncertain;

    /// <summary>The last records, oldest first, with the gaps at their posterior means.</summary>
    public Span<float> Past => _values.AsSpan(0, _values.Length - size);

    /// <summary>The recent mean innovation: how this series now departs from the shared model.</summary>
    public Span<float> Bias => _values.AsSpan(_values.Length - size);

    /// <summary><see cref="Past"/> and then <see cref="Bias"/>.</summary>
    public Span<float> Values => _values;

    /// <summary>The places in <see cref="Past"/> that were not observed, in rising order.</summary>
    public Span<short> Cells => MemoryMarshal.Cast<double, short>(_doubt.AsSpan(Packed.Size(_uncertain)))[.._uncertain];

    /// <summary>The upper triangle of their inverse covariance, row by row.</summary>
    public Span<double> Precision => _doubt.AsSpan(0, Packed.Size(_uncertain));

    /// <summary>The recent size of the innovations, as a multiple of the variance that the model gives them.</summary>
    public float Volatility { get; set; } = 1;

    /// <summary>Sets the number of uncertain cells, whose content is then undefined.</summary>
    public void Resize(int uncertain, FilterArrayPool? spare = null)
    {
        int length = Packed.Size(uncertain) + ((uncertain + 3) / 4);
        _doubt = spare is null ? new double[length] : spare.Exchange(_doubt, length);
        _uncertain = uncertain;
    }

    public FilterState Clone()
    {
        var copy = (FilterState)MemberwiseClone();
        (copy._values, copy._doubt) = ([.. _values], [.. _doubt]);
        return copy;
    }
}
