using System.Runtime.Intrinsics;
using System.Text;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Writes CSV or TSV in one dialect: UTF-8, decimal points, line feeds, and quotes only where they are needed.
/// </summary>
internal sealed class DelimitedWriter : ResultWriter
{
    private readonly byte _delimiter;

    // A row is a few runs of features, each followed by one column that needs care.
    private readonly List<Run> _runs = [];
    private bool _hasHeader;

    public DelimitedWriter(Stream output, ResultLayout layout, byte delimiter)
        : base(output, layout)
    {
        _delimiter = delimiter;
        int run = 0;
        foreach (Column column in layout.Columns)
        {
            if (column is { Kind: ColumnKind.Feature, WasEmptyInSample: false })
            {
                run++;
                continue;
            }

            _runs.Add(new(run, column));
            run = 0;
        }

        _runs.Add(new(run, null));
    }

    /// <summary>Writes a cell so that a spreadsheet shows it and does not run it.</summary>
    public static void WriteText(ReadOnlySpan<byte> text, byte delimiter, ByteBuffer output)
    {
        bool isFormula = text.TrimStart((byte)' ')
            is [(byte)'=' or (byte)'+' or (byte)'-' or (byte)'@' or (byte)'\t' or (byte)'\r' or (byte)'\n', _, ..]
            && !SpelledNumber.IsNumber(text);
        QuotedText.Write(isFormula ? (byte[])[(byte)'\'', .. text] : text, delimiter, output);
    }

    public override void Format(TableBatch batch)
    {
        ByteBuffer output = batch.Output;
        output.Length = 0;
        var texts = new FeatureTexts(batch, Layout.Features);
        Span<byte> scratch = stackalloc byte[NumberText.Room];
        for (int row = 0; row < batch.Count; row++)
        {
            WriteCell(batch.Id(row, scratch), output);
            if (Layout.Shape != ResultShape.Records)
            {
                WriteAnswer(batch.Records.Placements[row], batch.Records.ModelVersions[row], output);
            }

            if (Layout.Shape == ResultShape.Explained)
            {
                WriteCell(Encoding.UTF8.GetBytes(Layout.SuspectsOf(batch, row)), output);
            }

            ReadOnlySpan<Cell> values = texts.Values(row);
            foreach (var (features, next) in _runs)
            {
                WriteNumbers(texts.Bytes, values[..features], output);
                values = values[features..];
                if (next is not null)
                {
                    bool isFeature = next.Kind == ColumnKind.Feature;
                    WriteCell(
                        batch.Table.Bytes(isFeature ? values[0] : batch.Table.Cells(row)[next.Source], scratch),
                        output);
                    values = values[(isFeature ? 1 : 0)..];
                }
            }

            if (Layout.DeviationNames.Length > 0)
            {
                WriteNumbers(texts.Bytes, texts.Deviations(row), output);
            }

            if (Layout.ExpectedNames.Length > 0)
            {
                WriteNumbers(texts.Bytes, texts.Expected(row), output);
            }

            output.Written[^1] = (byte)'\n';
        }
    }

    public override void Write(TableBatch batch)
    {
        WriteHeaderOnce();
        base.Write(batch);
    }

    /// <summary>Even a table without rows has its header.</summary>
    public override void Finish() => WriteHeaderOnce();

    private void WriteHeaderOnce()
    {
        if (_hasHeader)
        {
            return;
        }

        _hasHeader = true;
        var header = new ByteBuffer();
        foreach (string name in (string[])[.. Layout.Fields, .. Array.ConvertAll(Layout.Columns, column => column.Name),
            .. Layout.DeviationNames, .. Layout.ExpectedNames])
        {
            WriteCell(Encoding.UTF8.GetBytes(name), header);
        }

        header.Written[^1] = (byte)'\n';
        Output.Write(header.Written);
    }

    private void WriteCell(ReadOnlySpan<byte> text, ByteBuffer output)
    {
        WriteText(text, _delimiter, output);
        output.Append(_delimiter);
    }

    private void WriteAnswer(in Placement placement, long version, ByteBuffer output)
    {
        output.AppendWhole(placement.HasCluster ? placement.Cluster : null);
        output.Append(_delimiter);
        output.Append(ResultFields.StatusName(placement.Status));
        output.Append(_delimiter);
        output.AppendRounded(placement.Confidence, ResultFields.ScoreDecimals);
        output.Append(_delimiter);
        output.AppendRounded(placement.OutlierScore, ResultFields.ScoreDecimals);
        output.Append(_delimiter);
        output.AppendWhole(version == RecordBatch.NoModel ? null : version);
        output.Append(_delimiter);
        if (Layout.Shape == ResultShape.Revisions)
        {
            output.AppendWhole(ResultFields.SecondResult);
            output.Append(_delimiter);
        }
    }

    private void WriteNumbers(byte[] bytes, ReadOnlySpan<Cell> cells, ByteBuffer output)
    {
        int most = FeatureTexts.ReadPadding + cells.Length;
        foreach (Cell cell in cells)
        {
            most += cell.Length;
        }

        Span<byte> room = output.Reserve(most);
        var (at, delimiter, move) = (0, _delimiter, Vector128<byte>.Count);
        foreach (var (start, length) in cells)
        {
            if (length <= move)
            {
                Vector128.Create((ReadOnlySpan<byte>)bytes.AsSpan(start, move)).CopyTo(room.Slice(at, move));
            }
            else
            {
                bytes.AsSpan(start, length).CopyTo(room[at..]);
            }

            at += length;
            room[at++] = delimiter;
        }

        output.Length += at;
    }

    private sealed record Run(int Features, Column? Next);
}
