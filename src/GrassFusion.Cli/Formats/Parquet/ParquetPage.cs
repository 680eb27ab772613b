using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>An unpacked page of data, of either version.</summary>
/// <param name="Count">Its values, nulls included.</param>
/// <param name="Repetitions">Their repetition levels, if the column lies in a list.</param>
/// <param name="Definitions">Their definition levels, if it may have nulls.</param>
/// <param name="Encoding">That of the values.</param>
/// <param name="Values">Those that are not null.</param>
internal sealed record ParquetPage(
    int Count, RunReader? Repetitions, RunReader? Definitions, Encoding Encoding, PageBytes Values);
