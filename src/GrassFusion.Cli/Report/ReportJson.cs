using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Report;

/// <summary>
/// The page's data as JSON. Its encoder escapes angle brackets, so no text can end the element that holds it.
/// </summary>
[JsonSerializable(typeof(ReportData))]
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    Converters = [typeof(ShortFloat), typeof(FiniteDouble), typeof(ShortText)])]
internal sealed partial class ReportJson : JsonSerializerContext
{
    internal abstract class WriteOnly<T> : JsonConverter<T>
    {
        public sealed override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();
    }

    internal sealed class ShortFloat : WriteOnly<float>
    {
        public override void Write(Utf8JsonWriter writer, float value, JsonSerializerOptions options) =>
            writer.WriteRawValue(float.IsFinite(value) ? value.ToString("G3", CultureInfo.InvariantCulture) : "null");
    }

    internal sealed class FiniteDouble : WriteOnly<double>
    {
        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "null");
    }

    /// <summary>Names and ids may be of any length, and the page may not.</summary>
    internal sealed class ShortText : WriteOnly<string>
    {
        /// <summary>Room for the longest note.</summary>
        private const int Longest = 300;

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(UserText.Clean(value.Length > Longest ? value[..Longest] + "…" : value));
    }
}
