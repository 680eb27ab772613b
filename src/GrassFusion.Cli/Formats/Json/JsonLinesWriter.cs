using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>Writes one JSON result on each line, with the members that a message's result has.</summary>
internal sealed class JsonLinesWriter(Stream output, ResultLayout layout) : ResultWriter(output, layout)
{
    private static readonly SearchValues<byte> Escaped = SearchValues.Create(
        [(byte)'"', (byte)'\\', .. Enumerable.Range(0, ' ').Select(code => (byte)code)]);

    private readonly byte[][] _featureKeys = Array.ConvertAll(layout.Features, column => Key(column.Name));
    private readonly byte[][] _carriedKeys = Array.ConvertAll(layout.Carried, column => Key(column.Name));

    public override void Format(TableBatch batch)
    {
        ByteBuffer json = batch.Output;
        json.Length = 0;
        var texts = new FeatureTexts(batch, Layout.Features);
        Span<byte> scratch = stackalloc byte[NumberText.Room];
        for (int row = 0; row < batch.Count; row++)
        {
            json.Append("{\"id\":"u8);
            WriteCarried(batch.Id(row, scratch), json);
            if (Layout.Shape != ResultShape.Records)
            {
                json.AppendAnswer(
                    batch.Records.Placements[row],
                    batch.Records.ModelVersions[row],
                    Layout.Shape == ResultShape.Revisions ? ResultFields.SecondResult : null);
            }

            if (batch.Table.Rows[row] is { Problem: { } problem, Line: var line })
            {
                json.Append(",\"reason\":"u8);
                WriteString(Encoding.UTF8.GetBytes($"line {line}: {problem}"), json);
            }

            for (int i = 0; i < _carriedKeys.Length; i++)
            {
                json.Append(_carriedKeys[i]);
                WriteCarried(batch.Table.Bytes(batch.Table.Cells(row)[Layout.Carried[i].Source], scratch), json);
            }

            json.Append(",\"values\":"u8);
            WriteFeatures(texts, texts.Values(row), row, json);
            if (Layout.DeviationNames.Length > 0)
            {
                json.Append(",\"sd\":"u8);
                WriteFeatures(texts, texts.Deviations(row), row: null, json);
            }

            if (Layout.Shape == ResultShape.Explained)
            {
                json.AppendSuspects(batch.Records.Placements[row], Layout.Table.Features);
                json.Append(",\"expected\":"u8);
                WriteFeatures(texts, texts.Expected(row), row: null, json);
            }

            json.Append("}\n"u8);
        }
    }

    /// <summary>A comma, the name and a colon.</summary>
    private static byte[] Key(string name)
    {
        var key = new ByteBuffer();
        key.Append((byte)',');
        WriteString(Encoding.UTF8.GetBytes(name), key);
        key.Append((byte)':');
        return key.Written.ToArray();
    }

    /// <summary>A number stays one unless it has more digits than most JSON readers keep.</summary>
    private static void WriteCarried(ReadOnlySpan<byte> text, ByteBuffer json)
    {
        if (text.IsEmpty
            || (PlainNumber.TryParse(text, out double number) && Math.Abs(number) < TableChunk.LargestWhole
                && !text.ContainsAny((byte)'e', (byte)'E')))
        {
            json.Append(text.IsEmpty ? JsonText.Null : text);
        }
        else
        {
            WriteString(text, json);
        }
    }

    private static void WriteString(ReadOnlySpan<byte> text, ByteBuffer json)
    {
        json.Append((byte)'"');
        json.Append(
            text.ContainsAny(Escaped)
                ? JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).EncodedUtf8Bytes
                : text);
        json.Append((byte)'"');
    }

    /// <summary>Values come with their <paramref name="row"/>, since only they can be stray text.</summary>
    private void WriteFeatures(FeatureTexts texts, ReadOnlySpan<Cell> cells, int? row, ByteBuffer json)
    {
        int opening = json.Length;
        for (int i = 0; i < cells.Length; i++)
        {
            json.Append(_featureKeys[i]);
            ReadOnlySpan<byte> text = texts.Bytes.AsSpan(cells[i].Start, cells[i].Length);
            if (row is { } index && texts.IsStrayText(index, Layout.Features[i]))
            {
                WriteString(text, json);
            }
            else
            {
                json.Append(text.IsEmpty ? JsonText.Null : text);
            }
        }

        json.Bytes[opening] = (byte)'{';
        json.Append((byte)'}');
    }
}
