using System.Text;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>What the user says of a table. Whatever is null or empty is detected.</summary>
internal sealed record TableOptions
{
    /// <summary>An ASCII character. A space stands for runs of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    public DecimalMark? Decimal { get; init; }

    public Encoding? Encoding { get; init; }

    public bool? Header { get; init; }

    /// <summary>Lines above the table. Given these, nothing more is taken for a title.</summary>
    public int? SkipLines { get; init; }

    /// <summary>Spellings of a gap, each for all columns or, as <c>COLUMN=V</c>, for one.</summary>
    public IReadOnlyList<string> Missing { get; init; } = [];

    public BadCells BadCells { get; init; }

    public string? IdColumn { get; init; }

    public string? LabelColumn { get; init; }

    /// <summary>One column, or several with commas between them: a date and a clock, or a calendar's parts.</summary>
    public string? TimeColumn { get; init; }

    public string? UnitColumn { get; init; }

    /// <summary>
    /// Those of the model that will answer. They are used where the table has them and no flag says otherwise.
    /// </summary>
    public StampColumns ModelColumns { get; init; }

    public IReadOnlyList<string> IgnoredColumns { get; init; } = [];

    /// <summary>Columns that are features, whatever they look like.</summary>
    public IReadOnlyList<string> FeatureColumns { get; init; } = [];

    public bool Transpose { get; init; }

    /// <summary>
    /// The record, feature and value columns of a table in long form. Empty for its first three; null for a wide table.
    /// </summary>
    public IReadOnlyList<string>? LongColumns { get; init; }

    /// <summary>The step that gathers the readings of a long export into records.</summary>
    public TimeSpan? Every { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The features of the model that will answer. Columns are matched to them by name.</summary>
    public IReadOnlyList<string>? ModelFeatures { get; init; }
}
