using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Reshaping;

/// <summary>
/// Turns a table with a record in each column into delimited text with one in each row, whose header is then found as
/// usual.
/// </summary>
internal static class Transposer
{
    public static TableSource Open(TableSource source, TableOptions options, Notes notes)
    {
        var held = new HeldCells("--transpose");
        List<Cell[]> rows = ReadAll(source, held);
        char delimiter = source.Delimiter is null or CellSplitter.Spaces ? ',' : source.Delimiter.Value;
        FileStream text = ScratchFile.Create();
        try
        {
            Write(rows, held.Owner, source.Columns.Count, (byte)delimiter, text);
            text.Position = 0;
            var turned = options with { Transpose = false, Delimiter = delimiter, SkipLines = 0 };
            return DelimitedSource.Open(new TextWindow(text, isLive: false), turned, notes).Owning(text);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    private static List<Cell[]> ReadAll(TableSource source, HeldCells held)
    {
        List<Cell[]> rows = source.HasNames
            ? [[.. source.Columns.Select(column => held.Owner.Store(column.Name))]]
            : [];
        for (var chunk = new TableChunk(); source.Read(chunk, source.ChunkRows);)
        {
            source.Split(chunk);
            for (int row = 0; row < chunk.Count; row++)
            {
                if (chunk.Rows[row] is { Problem: { } problem, Line: var line })
                {
                    throw new TableException(
                        $"line {line:N0} holds a feature of every record under --transpose, and {problem}");
                }

                if (rows.Count > TableLimits.MostNames)
                {
                    throw new TableException(
                        $"under --transpose each row is a feature, and the limit is {TableLimits.MostFeatures:N0}");
                }

                rows.Add(Array.ConvertAll(chunk.Cells(row).ToArray(), cell => held.Hold(chunk, cell)));
            }
        }

        return rows;
    }

    private static void Write(List<Cell[]> rows, TableChunk owner, int columns, byte delimiter, Stream text)
    {
        var line = new ByteBuffer();
        Span<byte> scratch = stackalloc byte[NumberText.Room];
        for (int column = 0; column < columns && rows.Count > 0; column++)
        {
            line.Length = 0;
            foreach (Cell[] row in rows)
            {
                QuotedText.Write(owner.Bytes(row[column], scratch), delimiter, line);
                line.Append(delimiter);
            }

            line.Written[^1] = (byte)'\n';
            text.Write(line.Length == 1 ? "\"\"\n"u8 : line.Written);
        }
    }
}
