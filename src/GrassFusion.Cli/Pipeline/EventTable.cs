using System.Text;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Delimited;
using GrassFusion.Cli.Summary;
using GrassFusion.Shared.Text;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Pipeline;

/// <summary>The file of <c>--events</c>: a row for each, in the order in which they ended.</summary>
internal sealed class EventTable : IRunObserver, IDisposable
{
    private readonly OutputFile _file;
    private readonly ByteBuffer _row = new();

    public EventTable(string path)
    {
        _file = OutputFile.Create(path);
        _file.Write(Encoding.UTF8.GetBytes(EventText.Header + "\n"));
    }

    public void Found(StreamEvent found)
    {
        _row.Length = 0;
        foreach (string? cell in EventText.Cells(found))
        {
            DelimitedWriter.WriteText(Encoding.UTF8.GetBytes(cell ?? ""), (byte)',', _row);
            _row.Append((byte)',');
        }

        _row.Written[^1] = (byte)'\n';
        _file.Write(_row.Written);
    }

    public void Finished(RunSummary summary) => _file.Commit();

    public void Dispose() => _file.Dispose();
}
