namespace GrassFusion.Temporal;

/// <summary>
/// The inputs that a time gives to a forecast: a constant, the time of day, and the day of the week. The waves are
/// Fourier terms, as in harmonic regression.
/// </summary>
/// <param name="Harmonics">The daily waves, or zero.</param>
/// <param name="IsWeekly">Whether weekends and a weekly wave are added.</param>
internal readonly record struct Seasonality(int Harmonics, bool IsWeekly)
{
    /// <summary>Waves down to four hours draw a morning and an evening peak.</summary>
    public const int MostHarmonics = 6;

    private const double Day = 86_400, Week = 7 * Day;

    /// <summary>1970 began on a Thursday.</summary>
    private const double FirstSaturday = 2 * Day;

    private const int WeekendHarmonics = 3;

    public int Inputs => 1 + (2 * Harmonics) + (IsWeekly ? 3 + (2 * Math.Min(Harmonics, WeekendHarmonics)) : 0);

    /// <summary>For each input: 0 for the constant, 1 for the day and 2 for the week.</summary>
    public int[] Kinds() =>
        [0, .. Enumerable.Repeat(1, 2 * Harmonics), .. Enumerable.Repeat(2, Inputs - 1 - (2 * Harmonics))];

    /// <summary>The seasons that a recording shows at least twice, and samples finely enough.</summary>
    public static Seasonality For(double step, double span) => new(
        span >= 2 * Day && step > 0 ? (int)Math.Min(Day / step / 3, MostHarmonics) : 0,
        span >= 2 * Week && step <= Day);

    /// <summary>Without a time, every wave rests at its mean.</summary>
    public void Write(double time, Span<double> inputs)
    {
        inputs.Clear();
        inputs[0] = 1;
        if (inputs.Length == 1 || double.IsNaN(time))
        {
            return;
        }

        double week = Fraction((time - FirstSaturday) / Week);
        var (sin, cos) = Math.SinCos(Math.Tau * Fraction(7 * week));
        var (s, c) = (sin, cos);
        for (int wave = 0; wave < Harmonics; wave++)
        {
            (inputs[1 + (2 * wave)], inputs[2 + (2 * wave)]) = (s, c);
            (s, c) = ((s * cos) + (c * sin), (c * cos) - (s * sin));
        }

        if (IsWeekly)
        {
            const double WeekendShare = 2.0 / 7;
            Span<double> weekly = inputs[(1 + (2 * Harmonics))..];
            (weekly[0], weekly[1]) = Math.SinCos(Math.Tau * week);
            for (int i = 2; i < weekly.Length; i++)
            {
                weekly[i] = inputs[i - 2] * ((week < WeekendShare ? 1 : 0) - WeekendShare);
            }
        }
    }

    private static double Fraction(double turns) => turns - Math.Floor(turns);
}
