namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A row's place in its chunk and in the input.</summary>
/// <param name="Start">Where its raw text begins, in formats that have lines.</param>
/// <param name="Length">The length of that text.</param>
/// <param name="Line">Its line, or its row in formats without lines, counted from 1.</param>
/// <param name="Problem">Why it is rejected, if it is.</param>
/// <param name="File">Its file, if the table has several.</param>
internal record struct Row(int Start, int Length, long Line, string? Problem = null, string? File = null);
