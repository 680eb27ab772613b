using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Report.Findings;

namespace GrassFusion.Cli.Tests.Report;

/// <summary>Reads a page's data back.</summary>
internal static class PageData
{
    private static readonly JsonSerializerOptions Options =
        new(JsonSerializerDefaults.Web) { Converters = { new NullIsNaN() } };

    public static ReportData Of(string html) =>
        JsonSerializer.Deserialize<ReportData>(
            Regex.Match(html, "id=\"data\">(.*?)</script>").Groups[1].Value, Options);

    public static List<CurvePoint> Points(Curve curve)
    {
        var (points, reader) = (new List<CurvePoint>(), new BinaryReader(new MemoryStream(curve.Points)));
        while (reader.BaseStream.ReadByte() is >= 0 and var present)
        {
            double Next(int bit) => (present >> bit & 1) == 0 ? double.NaN : curve.Origin + reader.ReadSingle();
            var point = new CurvePoint(Next(0), Next(1), Next(2), Next(3), Next(4), Next(5));
            points.Add(double.IsNaN(point.High) ? point with { High = point.Low } : point);
        }

        return points;
    }

    private sealed class NullIsNaN : JsonConverter<float>
    {
        public override float Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? float.NaN : reader.GetSingle();

        public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
            throw new NotSupportedException();
    }
}
