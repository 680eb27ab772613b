using GrassFusion.Alarms;

namespace GrassFusion.Models;

/// <summary>A model's baseline as bytes. State/FORMAT.md gives the layout.</summary>
internal static class BaselineCodec
{
    private const string What = "a limit of the baseline";

    public static void Write(BinaryWriter writer, Baseline? baseline)
    {
        writer.Write(baseline is not null);
        if (baseline is null)
        {
            return;
        }

        writer.WriteDoubles([baseline.UsualMisfit, baseline.MisfitCap, baseline.Misfit, baseline.MeanMisfit]);
        writer.WriteDoubles(baseline.Quantiles);
        foreach (FeatureLimits one in baseline.Features)
        {
            writer.WriteDoubles([one.Tolerance, one.Grid, one.UsualStep, one.Level, one.Dispersion, one.Repeats]);
        }
    }

    public static Baseline? Read(BinaryReader reader, int features)
    {
        double Positive() => reader.ReadDouble(double.Epsilon, double.MaxValue, What);
        double UpTo(double most) => reader.ReadDouble(0, most, What);
        FeatureLimits Limits() =>
            new(UpTo(1e30), UpTo(double.MaxValue),
                Positive())
            { Level = Positive(), Dispersion = Positive(), Repeats = Positive() };
        return !reader.ReadBoolean() ? null : new Baseline
        {
            UsualMisfit = UpTo(double.MaxValue),
            MisfitCap = Positive(),
            Misfit = Positive(),
            MeanMisfit = Positive(),
            Quantiles = [.. Enumerable.Range(0, Baseline.Halvings).Select(_ => Positive())],
            Features = [.. Enumerable.Range(0, features).Select(_ => Limits())],
        };
    }
}
