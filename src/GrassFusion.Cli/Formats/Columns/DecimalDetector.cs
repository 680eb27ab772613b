using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Tells each column's decimal mark: from its own cells, else from the other features', else from the delimiter.
/// </summary>
internal sealed class DecimalDetector(IReadOnlyCollection<ColumnProfile> features, char? delimiter, Notes notes)
{
    // One mistyped cell must not turn a column of 2.236 into thousands.
    private const int MostAmbiguousForEachTelling = 20;

    private readonly DecimalMark? _shared = Vote(features);

    public static string Ambiguity(string column, string cell) =>
        $"{UserText.Quote(cell)} in column {UserText.Quote(column)} may hold a decimal mark or a thousands separator";

    public DecimalMark? Detect(string name, ColumnProfile profile)
    {
        DecimalMark? mark = Vote([profile]) ?? _shared;
        if (mark is not null || profile.Ambiguous is not { } cell)
        {
            return mark;
        }

        bool hasComma = cell.Contains(',');
        string doubt = $"line {profile.AmbiguousLine}: {Ambiguity(name, cell)}";
        if (hasComma && delimiter is not (',' or ';'))
        {
            throw new TableException($"{doubt}; give --decimal point or --decimal comma");
        }

        // Spreadsheets use semicolons exactly where the comma is the decimal mark.
        mark = hasComma && delimiter == ';' ? DecimalMark.Comma : DecimalMark.Point;
        if (hasComma || delimiter == ';')
        {
            notes.Add(
                $"{doubt}; it is read as with --decimal {(mark == DecimalMark.Comma ? "comma" : "point")}",
                topic: nameof(Ambiguity));
        }

        return mark;
    }

    /// <summary>The mark that the columns' own cells show, if they do.</summary>
    public static DecimalMark? Vote(IReadOnlyCollection<ColumnProfile> profiles)
    {
        var (points, commas, ambiguous) = (0L, 0L, 0L);
        foreach (ColumnProfile profile in profiles)
        {
            (points, commas, ambiguous) =
                (points + profile.OnlyPoint, commas + profile.OnlyComma, ambiguous + profile.AmbiguousCells);
        }

        return (points + commas) * MostAmbiguousForEachTelling <= ambiguous ? null
            : commas > points ? DecimalMark.Comma
            : DecimalMark.Point;
    }
}
