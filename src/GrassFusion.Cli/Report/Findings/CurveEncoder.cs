namespace GrassFusion.Cli.Report.Findings;

/// <summary>What is drawn of one feature in one bucket. NaN stands for none.</summary>
/// <param name="Low">The least measured value.</param>
/// <param name="High">The greatest.</param>
/// <param name="Fill">The mean of the fills.</param>
/// <param name="BandLow">The lowest end of a fill's error band.</param>
/// <param name="BandHigh">The highest.</param>
/// <param name="Expected">The mean of the expected values.</param>
internal readonly record struct CurvePoint(
    double Low, double High, double Fill, double BandLow, double BandHigh, double Expected);

/// <summary>
/// Packs a curve for series.js, in at most 25 bytes a point: one whose bits say which of the point's members follow,
/// and then those as 32-bit floats. A high value that equals the low one is left out.
/// </summary>
internal static class CurveEncoder
{
    public static Curve Of(string name, CurvePoint[] points)
    {
        // Floats hold the way from the median, so that neither a large offset nor a spike costs the rest their digits.
        double[] measured = [.. points.Select(point => point.Low).Where(double.IsFinite)];
        Array.Sort(measured);
        double origin = measured.Length == 0 ? 0 : measured[measured.Length / 2];

        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var (low, high, fill, bandLow, bandHigh, expected) in points)
        {
            Write(writer, origin, [low, high == low ? double.NaN : high, fill, bandLow, bandHigh, expected]);
        }

        return new Curve(name, origin, bytes.ToArray());
    }

    private static void Write(BinaryWriter writer, double origin, ReadOnlySpan<double> members)
    {
        int present = 0;
        for (int bit = 0; bit < members.Length; bit++)
        {
            present |= double.IsFinite(members[bit]) ? 1 << bit : 0;
        }

        writer.Write((byte)present);
        foreach (double member in members)
        {
            if (double.IsFinite(member))
            {
                writer.Write((float)Math.Clamp(member - origin, float.MinValue, float.MaxValue));
            }
        }
    }
}
