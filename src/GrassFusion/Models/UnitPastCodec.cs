using GrassFusion.Kalman;
using GrassFusion.Solving;
using GrassFusion.Temporal;

namespace GrassFusion.Models;

/// <summary>A unit's past as bytes.</summary>
internal static class UnitPastCodec
{
    private const double Largest = 1e60;

    public static void Write(BinaryWriter writer, UnitPast past)
    {
        writer.Write(past.Basis);
        writer.WriteDoubles([past.Clock.Now, past.Clock.Before]);
        writer.Write(past.Threshold.Level);
        writer.Write(past.Threshold.Spread);
        writer.Write(past.Threshold.IsOut);
        foreach (FeaturePast feature in past.Features)
        {
            writer.Write(feature.Value.Value);
            writer.Write(feature.Value.Age);
            writer.Write(feature.Residual.Value);
            writer.Write(feature.Residual.Age);
            writer.Write(feature.Activity);
            writer.Write(feature.WasWild);
        }

        writer.Write(past.Filters.Length);
        foreach (FilterState filter in past.Filters)
        {
            Write(writer, filter);
        }

        writer.Write(past.Regime is not null);
        if (past.Regime is { } regime)
        {
            writer.Write(regime.Version);
            writer.Write(regime.Cluster);
            writer.Write(regime.Scores.Length);
            Array.ForEach(regime.Scores, writer.Write);
            writer.Write(regime.Embedding);
            writer.Write(regime.Embedded.Length);
            writer.WriteDoubles(regime.Embedded);
        }
    }

    public static void Read(BinaryReader reader, int features, UnitPast past)
    {
        past.Basis = reader.ReadCounter("the basis of a unit's past");
        past.Clock = new UnitClock(reader.ReadDouble(), reader.ReadDouble());
        BinaryFields.Require(
            !double.IsInfinity(past.Clock.Now) && !double.IsInfinity(past.Clock.Before), "a unit's time");
        past.Threshold = new AdaptiveThreshold(ReadFinite(reader), ReadFinite(reader), reader.ReadBoolean());
        past.Features = new FeaturePast[features];
        foreach (ref FeaturePast feature in past.Features.AsSpan())
        {
            (feature.Value, feature.Residual) = (ReadNeighbour(reader), ReadNeighbour(reader));
            (feature.Activity, feature.WasWild) = (ReadFinite(reader), reader.ReadBoolean());
        }

        past.Filters = new FilterState[reader.ReadCount(features, "the number of a unit's filters")];
        for (int g = 0; g < past.Filters.Length; g++)
        {
            past.Filters[g] = ReadFilter(reader);
        }

        past.Regime = reader.ReadBoolean() ? ReadRegime(reader) : null;
    }

    private static RegimePast ReadRegime(BinaryReader reader)
    {
        const string What = "a part of a unit's regime";
        const int LargestEmbedding = (Embedding.RunningMeans + 1) * Embedding.MostComponents;
        return new RegimePast
        {
            Version = reader.ReadCounter(What),
            Cluster = reader.ReadInt32(),
            Scores = [.. Enumerable.Range(0, reader.ReadCount(SolverOptions.MostClusters, What))
                .Select(_ => ReadFinite(reader))],
            Embedding = reader.ReadCounter(What),
            Embedded = reader.ReadMatrix(1, reader.ReadCount(LargestEmbedding, What), -Largest, Largest, What).Data,
        };
    }

    private static void Write(BinaryWriter writer, FilterState filter)
    {
        writer.Write(filter.Bias.Length);
        writer.Write(filter.Past.Length / filter.Bias.Length);
        writer.Write(filter.Volatility);
        foreach (float value in filter.Values)
        {
            writer.Write(value);
        }

        writer.Write(filter.Cells.Length);
        foreach (short cell in filter.Cells)
        {
            writer.Write(cell);
        }

        writer.WriteDoubles(filter.Precision);
    }

    private static FilterState ReadFilter(BinaryReader reader)
    {
        const string What = "a part of a unit's filter";
        var (size, lags) =
            (reader.ReadCount(Autoregression.LargestSize, What), reader.ReadCount(Autoregression.MostLags, What));
        var filter = new FilterState(size, lags) { Volatility = ReadFinite(reader) };
        BinaryFields.Require(size > 0 && lags > 0 && filter.Volatility > 0, What);
        foreach (ref float value in filter.Values)
        {
            value = ReadFinite(reader);
        }

        filter.Resize(reader.ReadCount(size * lags, What));
        for (int a = 0; a < filter.Cells.Length; a++)
        {
            short cell = filter.Cells[a] = reader.ReadInt16();
            BinaryFields.Require(cell > (a == 0 ? -1 : filter.Cells[a - 1]) && cell < size * lags, What);
        }

        reader.ReadDoubles(filter.Precision, -Largest, Largest, What);
        return filter;
    }

    private static Neighbour ReadNeighbour(BinaryReader reader)
    {
        var neighbour = new Neighbour(ReadFinite(reader), reader.ReadSingle());
        BinaryFields.Require(neighbour.Age >= 0, "the age of a value");
        return neighbour;
    }

    private static float ReadFinite(BinaryReader reader)
    {
        float value = reader.ReadSingle();
        BinaryFields.Require(float.IsFinite(value), "a value in a unit's past");
        return value;
    }
}
