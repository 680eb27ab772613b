using System.Text;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Summary;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// Tells of rejected rows: the first few on standard error, and all of them in the file of <c>--rejects</c>.
/// </summary>
internal sealed class RejectionLog(string? path, string inputName) : IRunObserver, IDisposable
{
    // Enough to see a pattern, and few enough to leave the summary on the screen.
    private const int MostShown = 20;

    private readonly OutputFile? _file = path is null ? null : Start(path);
    private readonly ByteBuffer _rows = new();
    private long _count;

    public void Answered(TableBatch batch)
    {
        _rows.Length = 0;
        for (int row = 0; row < batch.Count; row++)
        {
            if (batch.Table.Rows[row] is { Problem: { } problem, Line: var line })
            {
                Show(line, problem);
                DelimitedWriter.WriteText(Encoding.UTF8.GetBytes(batch.Id(row)), (byte)',', _rows);
                _rows.Append($",{line},");
                DelimitedWriter.WriteText(Encoding.UTF8.GetBytes(problem), (byte)',', _rows);
                _rows.Append((byte)'\n');
            }
        }

        _file?.Write(_rows.Written);
    }

    public void Finished(RunSummary summary) => _file?.Commit();

    public void Dispose() => _file?.Dispose();

    private static OutputFile Start(string path)
    {
        var file = OutputFile.Create(path);
        file.Write("id,line,reason\n"u8);
        return file;
    }

    private void Show(long line, string problem)
    {
        if (++_count <= MostShown)
        {
            Messages.Line($"rejected: {inputName}, line {line}: {problem}");
        }
        else if (_count == MostShown + 1)
        {
            Messages.Line($"rejected: more rows follow; {(path is null ? "--rejects FILE" : path)} lists them all");
        }
    }
}
