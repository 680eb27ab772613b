using System.Text;

namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>Knows the lines of delimited text that may be no records by how they start.</summary>
internal static class LineMarks
{
    private static readonly string[] SpreadsheetErrors =
        ["#N/A", "#NA", "#NAME?", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NULL!"];

    /// <summary>
    /// Whether a line starts as comments do. A spreadsheet's <c>#N/A</c> or <c>#DIV/0!</c> is a cell.
    /// </summary>
    public static bool IsComment(ReadOnlySpan<byte> line) =>
        line is [(byte)'%', ..] or [(byte)'/', (byte)'/', ..]
            || (line is [(byte)'#', ..] && !StartsWithSpreadsheetError(line));

    /// <summary>
    /// Whether a line is the ruling that Markdown and database shells draw under a header, or Markdown's fence around
    /// the table.
    /// </summary>
    public static bool IsRuling(ReadOnlySpan<byte> line)
    {
        if (line is not [(byte)'-' or (byte)'=' or (byte)'+' or (byte)'|' or (byte)':' or (byte)' ', ..])
        {
            return line.StartsWith("```"u8);
        }

        return line.Trim("-=+|:,; \t"u8).IsEmpty && (line.IndexOf("---"u8) >= 0 || line.IndexOf("==="u8) >= 0);
    }

    private static bool StartsWithSpreadsheetError(ReadOnlySpan<byte> line)
    {
        int end = line.IndexOfAny(",;|\t "u8);
        foreach (string error in SpreadsheetErrors)
        {
            if (Ascii.EqualsIgnoreCase(end < 0 ? line : line[..end], error))
            {
                return true;
            }
        }

        return false;
    }
}
