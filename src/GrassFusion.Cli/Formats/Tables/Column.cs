using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>A column of a table, and how to read it.</summary>
/// <param name="Name">Unique in the table, and never empty.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Source">
/// Its place among a row's cells, or <see cref="None"/> for a feature that the input lacks.
/// </param>
/// <param name="Feature">Its place among a record's values, or <see cref="None"/>.</param>
internal sealed record Column(string Name, ColumnKind Kind, int Source, int Feature = Column.None)
{
    public const int None = -1;

    /// <summary>Whether it is a feature that the input has.</summary>
    public bool IsGivenFeature => Kind == ColumnKind.Feature && Source != None;

    /// <summary>Null if nothing in the sample tells.</summary>
    public DecimalMark? Decimal { get; init; }

    /// <summary>The spellings of a gap in it, if it is a feature that the input has.</summary>
    public Gaps? Gaps { get; init; }

    /// <summary>What the sample held in it, apart from marks for a gap. Null without enough numbers to tell.</summary>
    public ValueRange? Sampled { get; init; }

    /// <summary>The sampled values that look like marks for a gap.</summary>
    public double[] Marks { get; init; } = [];

    /// <summary>
    /// Whether the sample had no number for it. It may yet turn out to hold notes, which must not cost their rows.
    /// </summary>
    public bool WasEmptyInSample { get; init; }
}
