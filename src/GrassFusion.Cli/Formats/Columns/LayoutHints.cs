using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Names the flag wherever what was detected may not be what the user meant.</summary>
internal static class LayoutHints
{
    /// <summary>For a column whose kind was guessed from its cells.</summary>
    public static void OfKind(Column column, ColumnProfile profile, Notes notes)
    {
        if (column.Kind == ColumnKind.Text && profile.MixesNumbersWithText)
        {
            notes.Add($"column {UserText.Quote(column.Name)} mixes numbers with text such as "
                + $"{UserText.Quote(profile.Words[0])} and is carried as text (see --missing and --bad-cells gap)");
        }
        else if (column.Kind == ColumnKind.Feature && profile is { IsCount: true, Numbers: > 0 }
            && column.Name.ToLowerInvariant() is "label" or "class" or "target")
        {
            notes.Add($"column {UserText.Quote(column.Name)} is used as a feature; "
                + $"if it holds true labels, give --label-column {column.Name}");
        }
    }

    /// <summary>Long form has its three columns, and often a time.</summary>
    public static void OfWideTable(IReadOnlyList<Column> columns, int features, Notes notes)
    {
        bool mayBeReadings = columns.Any(column => column.Kind == ColumnKind.Date)
            && columns.Any(column => column.Kind is ColumnKind.Text or ColumnKind.Id);
        if (features == 1 && mayBeReadings)
        {
            notes.Add("the table has one feature; if each row is a time, a sensor and a reading, give --every");
        }
        else if (features == 1 && columns.Count is 3 or 4)
        {
            notes.Add("the table has one feature; if each row is a record, a feature and a value, give --long");
        }
    }
}
