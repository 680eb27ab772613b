namespace GrassFusion.Cli.Formats.Tables;

/// <summary>Cuts text into the raw text of its rows.</summary>
internal interface IRowReader
{
    /// <summary>Whether the text is known to have no further rows.</summary>
    bool IsAtEnd { get; }

    /// <summary>Adds the rows that are there already, and waits only if there is none. False at the end.</summary>
    bool Read(TableChunk chunk, int mostRows);
}
