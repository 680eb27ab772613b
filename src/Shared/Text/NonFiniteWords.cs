
namespace GrassFusion.Shared.Text;

/// <summary>Python writes <c>NaN</c> and <c>Infinity</c> bare, which JSON forbids.</summary>
internal static class NonFiniteWords
{
    /// <summary>A quick look, which also counts the words inside strings.</summary>
    public static bool MayBeIn(ReadOnlySpan<byte> json) =>
        json.IndexOf("NaN"u8) >= 0 || json.IndexOf("Infinity"u8) >= 0;

    /// <summary>Appends the text with each bare word put in quotes, or else replaced by <c>null</c>.</summary>
    public static void Rewrite(ReadOnlySpan<byte> json, ByteBuffer output, bool asStrings)
    {
        for (bool inString = false; !json.IsEmpty;)
        {
            int length = inString ? 0 : WordLength(json);
            if (length > 0)
            {
                output.Append(asStrings ? [(byte)'"', .. json[..length], (byte)'"'] : JsonText.Null);
            }
            else
            {
                // An escaped quote ends no string.
                length = inString && json is [(byte)'\\', _, ..] ? 2 : 1;
                inString ^= json[0] == '"';
                output.Append(json[..length]);
            }

            json = json[length..];
        }
    }

    private static int WordLength(ReadOnlySpan<byte> json)
    {
        ReadOnlySpan<byte> word =
            json[0] switch { (byte)'N' => "NaN"u8, (byte)'I' => "Infinity"u8, _ => "-Infinity"u8 };
        return json.StartsWith(word) ? word.Length : 0;
    }
}
