namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A text format, whose rows are read whole and cut into cells later.</summary>
internal abstract class LineSource(IRowReader lines, Notes notes) : TableSource
{
    public override bool IsAtEnd => lines.IsAtEnd;

    protected Notes Notes { get; } = notes;

    public override bool Read(TableChunk chunk, int mostRows)
    {
        chunk.Clear(Columns.Count);
        return lines.Read(chunk, mostRows);
    }

    protected sealed override void SplitRows(TableChunk chunk)
    {
        if (TextEncodings.RecodeInvalidRows(chunk))
        {
            Notes.Add("the text is not UTF-8 and is read as Windows-1252 (see --encoding)");
        }

        SplitLines(chunk);
    }

    /// <summary>Cuts the lines, which are valid UTF-8, into cells, and drops those that are no records.</summary>
    protected abstract void SplitLines(TableChunk chunk);
}
