using System.Text;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Opening;

/// <summary>Refuses what is not read with advice, where reading it as text would end in a puzzling error.</summary>
internal static partial class ForeignFormats
{
    /// <summary>The bytes in which text shows that it is text.</summary>
    private const int ProbeBytes = 4096;

    // Text has a stray zero byte at most. Even random bytes have sixteen this early.
    private const int MostStrayZeros = 3;

    public static void RefuseKnown(ReadOnlySpan<byte> head)
    {
        string? advice = head switch
        {
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an .xls workbook, or one with a password; save it as .xlsx or CSV",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "packed with zstd; pipe it through zstd -dc",
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] =>
                "packed with bzip2; pipe it through bzip2 -dc",
            [0xFD, (byte)'7', (byte)'z', ..] => "packed with xz; pipe it through xz -dc",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file; save the table as Parquet, .npy or CSV",
            _ when head.StartsWith("MATLAB 5"u8) || head.StartsWith("MATLAB 7"u8) =>
                "a MATLAB file; save the matrix as CSV",
            _ when head.StartsWith("GFMODEL\0"u8) || head.StartsWith("GFSTATE\0"u8) =>
                "a saved model or checkpoint, not a table; it belongs after --model",
            _ => null,
        };
        if (advice is not null)
        {
            throw new TableException($"the input is {advice}");
        }
    }

    public static void RefuseBinary(ReadOnlySpan<byte> text)
    {
        if (text[..Math.Min(text.Length, ProbeBytes)].Count((byte)0) > MostStrayZeros)
        {
            throw new TableException(
                "the input is binary, but of no format that is read; if it is text, give --encoding");
        }
    }

    /// <summary>Its times would be learnt from, and its readings carried as text.</summary>
    public static void RefuseLineProtocol(ReadOnlySpan<byte> text)
    {
        text = text[..Math.Min(text.Length, ProbeBytes)];
        if (text.Contains((byte)'=') && LineProtocol().IsMatch(Encoding.UTF8.GetString(text)))
        {
            throw new TableException(
                "the input is InfluxDB's line protocol; export it as CSV, with influx query --raw");
        }
    }

    // Below any comments: a measurement with its tags, fields with their values, and a time in seconds or finer.
    [GeneratedRegex(@"\A(#.*\n|CREATE .*\n|\r?\n)*[^\s,=#]+(,[^\s,=]+=[^\s,]+)* [^\s,=]+=\S+ \d{10,19}\r?(\n|\z)")]
    private static partial Regex LineProtocol();
}
