using System.Text;
using GrassFusion.Kalman;
using GrassFusion.LinearAlgebra;
using GrassFusion.Temporal;

namespace GrassFusion.Models;

/// <summary>A model of time as bytes. State/FORMAT.md gives the layout.</summary>
internal static class TimeCodec
{
    /// <summary>No fitted parameter comes near this, and a filter's products of such numbers stay finite.</summary>
    private const double Largest = 1e30;

    public static void Write(BinaryWriter writer, TimeModel time)
    {
        writer.Write(time.Basis);
        writer.Write(time.Step);
        writer.WriteBlock(Encoding.UTF8.GetBytes(time.Columns.Time ?? ""));
        writer.WriteBlock(Encoding.UTF8.GetBytes(time.Columns.Unit ?? ""));
        writer.Write(time.Seasonality.Harmonics);
        writer.Write(time.Seasonality.IsWeekly);
        foreach (FeatureScale scale in time.Scales)
        {
            writer.WriteDoubles([scale.Centre, scale.Spread, scale.Least, scale.Most, scale.Origin, scale.Leap]);
        }

        Write(writer, time.Values);
        Write(writer, time.Residuals);
        Write(writer, time.Filtering);
        Write(writer, time.Smoothing);
        BaselineCodec.Write(writer, time.Baseline);
        writer.Write(time.Groups.Length);
        foreach (var (features, model) in time.Groups)
        {
            writer.Write(features.Length);
            Array.ForEach(features, writer.Write);
            writer.Write(model.Lags);
            writer.WriteDoubles(model.Coefficients.Data);
            writer.WriteDoubles(model.Precision.Data);
            writer.WriteDoubles(model.Mean);
            writer.WriteDoubles(model.StartPrecision.Data);
        }
    }

    public static TimeModel Read(BinaryReader reader, int features)
    {
        var (basis, step) = (reader.ReadCounter("the basis of time"), reader.ReadDouble());
        BinaryFields.Require(double.IsNaN(step) || (step > 0 && double.IsFinite(step)), "the step between records");
        var columns = new StampColumns(ReadName(reader), ReadName(reader));
        var seasonality = new Seasonality(
            reader.ReadCount(Seasonality.MostHarmonics, "the number of daily waves"), reader.ReadBoolean());
        return new TimeModel
        {
            Basis = basis,
            Step = step,
            Columns = columns,
            Seasonality = seasonality,
            Scales = [.. Enumerable.Range(0, features).Select(_ => ReadScale(reader))],
            Values = ReadCorrelogram(reader, features),
            Residuals = ReadCorrelogram(reader, features),
            Filtering = ReadGate(reader, features),
            Smoothing = ReadGate(reader, features),
            Baseline = BaselineCodec.Read(reader, features),
            Groups = ReadGroups(reader, features, seasonality),
        };
    }

    public static Matrix ReadMatrix(
        this BinaryReader reader, int rows, int columns, double least, double most, string what)
    {
        reader.Expect((long)sizeof(double) * rows * columns);
        var matrix = new Matrix(rows, columns);
        reader.ReadDoubles(matrix.Data, least, most, what);
        return matrix;
    }

    private static void Write(BinaryWriter writer, Correlogram correlogram)
    {
        writer.WriteDoubles(correlogram.Means);
        writer.WriteDoubles(correlogram.Variances);
        writer.WriteDoubles(correlogram.Correlations.Data);
    }

    private static void Write(BinaryWriter writer, GatingNetwork gate)
    {
        writer.WriteDoubles(gate.Logits.Data);
        writer.WriteDoubles(gate.Slopes);
        writer.WriteDoubles(gate.Spreads.Data);
    }

    private static string? ReadName(BinaryReader reader) =>
        reader.ReadBlock("the length of a column's name") is [_, ..] name ? Encoding.UTF8.GetString(name) : null;

    private static FeatureScale ReadScale(BinaryReader reader)
    {
        const string What = "a feature's scale in time";
        var scale = new FeatureScale(
            reader.ReadDouble(double.MinValue, double.MaxValue, What),
            reader.ReadDouble(0, double.MaxValue, What),
            reader.ReadDouble(-Largest, 0, What),
            reader.ReadDouble(0, Largest, What),
            reader.ReadDouble());
        BinaryFields.Require(scale.Origin is double.NaN or (> -Largest and <= -FeatureScale.Knee), What);
        return scale with { Leap = reader.ReadDouble(0, double.PositiveInfinity, What) };
    }

    private static Correlogram ReadCorrelogram(BinaryReader reader, int features) => new(
        reader.ReadMatrix(1, features, -Largest, Largest, "a mean").Data,
        reader.ReadMatrix(1, features, 1 / Largest, Largest, "a variance").Data,
        reader.ReadMatrix(features, Correlogram.Knots, 0, Correlogram.Highest, "a correlation"));

    private static GatingNetwork ReadGate(BinaryReader reader, int features) => new(
        reader.ReadMatrix(features, GatingNetwork.Bands * GatingNetwork.Sources, -1e5, 1e5, "a source's weight"),
        reader.ReadMatrix(2, GatingNetwork.Sources, -1e3, 1e3, "a source's weight").Data,
        reader.ReadMatrix(
            features, GatingNetwork.Bands * GatingNetwork.Sources, 0, Largest, "the spread of the fills"));

    private static FeatureGroup[] ReadGroups(BinaryReader reader, int features, Seasonality seasonality)
    {
        var groups = new FeatureGroup[reader.ReadCount(features, "the number of groups")];
        var taken = new HashSet<int>();
        for (int g = 0; g < groups.Length; g++)
        {
            int size = reader.ReadCount(Autoregression.LargestSize, "the size of a group");
            int[] members = new int[size];
            for (int i = 0; i < size; i++)
            {
                members[i] = reader.ReadCount(features - 1, "a group's feature");
                BinaryFields.Require(
                    taken.Add(members[i]) && (i == 0 || members[i] > members[i - 1]), "a group's feature");
            }

            int lags = reader.ReadCount(Autoregression.MostLags, "the number of lags");
            BinaryFields.Require(size > 0 && lags > 0, "the size of a group");
            groups[g] = new(members, new Autoregression(
                lags,
                reader.ReadMatrix(size, (lags * size) + seasonality.Inputs, -Largest, Largest, "a coefficient"),
                reader.ReadMatrix(size, size, -Largest, Largest, "a precision"),
                reader.ReadMatrix(1, size, -Largest, Largest, "a mean").Data,
                reader.ReadMatrix(size, size, -Largest, Largest, "a precision")));
        }

        return groups;
    }
}
