using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Shared.Text;

/// <summary>
/// The pieces of a JSON message. Formatting numbers is most of a worker's time, which is why no general writer is used.
/// </summary>
internal static class JsonText
{
    // Under this size a number with this many decimals has at most 15 digits, all of which a double holds.
    private const int ShortDecimals = 8;
    private const double ShortScale = 1e8, LargestShort = 1e7;

    public static ReadOnlySpan<byte> Null => "null"u8;

    /// <summary>A comma, the name and a colon.</summary>
    public static byte[] Key(string name) => [(byte)',', .. Quoted(name), (byte)':'];

    public static byte[] Quoted(string text) => Quoted(text, JavaScriptEncoder.Default);

    /// <summary>
    /// For a sentence that people read as it is written, in which an apostrophe should not become an escape.
    /// </summary>
    public static byte[] QuotedPlainly(string text) => Quoted(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);

    /// <summary>
    /// Text that reads back as the same bits, or null for a gap. Measurements mostly have few decimals, and take the
    /// fast way.
    /// </summary>
    public static void AppendExact(this ByteBuffer json, double value)
    {
        if (!double.IsFinite(value)
            || (value != 0 && Math.Abs(value) < LargestShort && Math.Round(value * ShortScale) / ShortScale == value))
        {
            json.AppendRounded(value, ShortDecimals, Null);
            return;
        }

        var length = NumberText.WriteExact(value, json.Reserve(NumberText.Room));
        json.Length += length;
    }

    private static byte[] Quoted(string text, JavaScriptEncoder encoder) =>
        [(byte)'"', .. JsonEncodedText.Encode(Encoding.UTF8.GetBytes(text), encoder).EncodedUtf8Bytes, (byte)'"'];
}
